FROM registry.access.redhat.com/ubi9/openjdk-21:latest
USER 185
COPY --chown=185:0 . /tmp/app
WORKDIR /tmp/app
# As in devfile.yaml, a pom that asks for nothing but compiling is left to javac.
RUN if grep -qE '<(parent|module|dependency|build)>' pom.xml || ! grep -q '<exec.mainClass>' pom.xml; then \
      mvn -B -Dmaven.repo.local=/tmp/m2 -DskipTests package dependency:copy-dependencies && rm -rf /tmp/m2; \
    else \
      mkdir -p target/classes && \
      if [ -d src/main/resources ]; then cp -R src/main/resources/. target/classes; fi && \
      find src/main/java -name '*.java' -exec javac -encoding UTF-8 -d target/classes {} +; \
    fi
CMD main=$(sed -n 's|.*<exec.mainClass>\(.*\)</exec.mainClass>.*|\1|p' pom.xml); \
    if [ -n "$main" ]; then exec java -cp 'target/classes:target/dependency/*' "$main"; fi; \
    exec java -jar "$(ls -S target/*.jar | head -n 1)"
