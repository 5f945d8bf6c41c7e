schemaVersion: 2.2.0
metadata:
  name: java-maven
  version: 1.0.0
  displayName: Java with Maven
  description: OpenJDK 21 with Maven
  language: Java
  projectType: Maven
  tags: [Java, Maven, Spring]
starterProjects:
  - name: java-maven-starter
    description: A small web server with no dependencies
    zip:
      location: builtin:java-maven
components:
  - name: runtime
    container:
      image: registry.access.redhat.com/ubi9/openjdk-21:latest
      args: [tail, -f, /dev/null]
      memoryLimit: 1Gi
      memoryRequest: 128Mi
      endpoints:
        - name: http
          targetPort: 8080
        - name: debug
          targetPort: 5858
          exposure: none
commands:
  - id: build
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: build, isDefault: true }
      # A pom that asks for nothing but compiling is left to javac, since Maven is slow to start.
      commandLine: |
        if grep -qE '<(parent|module|dependency|build)>' pom.xml || ! grep -q '<exec.mainClass>' pom.xml; then
          rm -rf target/*.jar target/dependency
          exec mvn -B -Dmaven.repo.local="$HOME/.m2/repository" -DskipTests package dependency:copy-dependencies
        fi
        rm -rf target/classes && mkdir -p target/classes
        if [ -d src/main/resources ]; then cp -R src/main/resources/. target/classes; fi
        find src/main/java -name '*.java' -exec javac -g -encoding UTF-8 -d target/classes {} +
  - id: run
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: run, isDefault: true }
      # Runs the class that the pom's exec.mainClass property names, else the largest jar.
      commandLine: |
        main=$(sed -n 's|.*<exec.mainClass>\(.*\)</exec.mainClass>.*|\1|p' pom.xml)
        if [ -n "$main" ]; then exec java -cp 'target/classes:target/dependency/*' "$main"; fi
        exec java -jar "$(ls -S target/*.jar | head -n 1)"
  - id: debug
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: debug, isDefault: true }
      commandLine: |
        agent=-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:${DEBUG_PORT:-5858}
        main=$(sed -n 's|.*<exec.mainClass>\(.*\)</exec.mainClass>.*|\1|p' pom.xml)
        if [ -n "$main" ]; then exec java $agent -cp 'target/classes:target/dependency/*' "$main"; fi
        exec java $agent -jar "$(ls -S target/*.jar | head -n 1)"
  - id: test
    exec:
      component: runtime
      workingDir: ${PROJECT_SOURCE}
      group: { kind: test, isDefault: true }
      commandLine: mvn -B -Dmaven.repo.local="$HOME/.m2/repository" test
