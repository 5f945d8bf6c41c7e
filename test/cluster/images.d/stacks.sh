# Stand-ins under the paths of the built-in stacks' images. Like those, they run as UID 1001 with a home of their own.
# Their versions are this machine's, not those in their names.
# shellcheck shell=bash
STACK_HOME=/opt/app-root/src

start_stack() {
  start
  add_gnu
  install -d -m 777 "$ROOT$STACK_HOME"
}

publish_stack() {
  publish "$@" USER=1001 "ENV=HOME=$STACK_HOME" "WORKDIR=$STACK_HOME" 'CMD=["/bin/sh"]'
}

start_stack
add node
npm=$(dirname "$(dirname "$(readlink -f "$(type -P npm)")")")
cp -r "$npm" "$ROOT/usr/lib/npm"
for program in npm npx; do ln -s "../lib/npm/bin/$program-cli.js" "$ROOT/usr/bin/$program"; done
publish_stack ubi9/nodejs-22 ENV=NPM_CONFIG_UPDATE_NOTIFIER=false

# Like the real image, this one has a virtual environment with pip, which comes first in PATH.
needs python3 python3-venv
start_stack
python=$(readlink -f /usr/bin/python3)
add_tree "$python" /usr/bin/python3 "/usr/lib/${python##*/}" /usr/share/python-wheels
rm -rf "$ROOT/usr/lib/${python##*/}"/{config-*,test}
chroot "$ROOT" /usr/bin/python3 -m venv /opt/app-root
chown -R 1001:0 "$ROOT/opt/app-root"
publish_stack ubi9/python-312 ENV=PATH=/opt/app-root/bin:/usr/bin ENV=PIP_NO_INDEX=1 ENV=PIP_DISABLE_PIP_VERSION_CHECK=1

# The standard library is compiled beforehand, which saves each test half a minute.
start_stack
goroot=$(go env GOROOT)
add_tree "$goroot"/{VERSION,go.env,bin/go,pkg,src}
rm -rf "$ROOT$goroot/src/cmd"
find "$ROOT$goroot/src" \( -name testdata -o -name '*_test.go' \) -prune -exec rm -rf {} +
ln -s "$goroot/bin/go" "$ROOT/usr/bin/go"
CGO_ENABLED=0 GOFLAGS='' GOCACHE=$ROOT/opt/go-cache go build -C / net/http log
chmod -R a+rwX "$ROOT/opt/go-cache"
publish_stack ubi9/go-toolset ENV=GOCACHE=/opt/go-cache ENV=CGO_ENABLED=0 ENV=GOTOOLCHAIN=local ENV=GOPROXY=off

# Pods have no way out, so Maven works offline, from the plug-ins that one build on this machine has fetched.
needs maven
start_stack
"$(dirname "$(readlink -f "$(type -P javac)")")/jlink" --output "$ROOT/opt/java" --no-man-pages --no-header-files \
  --add-modules java.se,jdk.compiler,jdk.httpserver,jdk.jdwp.agent,jdk.management,jdk.unsupported,jdk.zipfs
add_libraries "$ROOT/opt/java"
cp -rL /usr/share/maven "$ROOT/opt/maven"
ln -s /opt/java/bin/{java,javac} /opt/maven/bin/mvn "$ROOT/usr/bin"
repository=$ROOT$STACK_HOME/.m2/repository
cp -r stacks "$ROOT/tmp/sample"
/usr/share/maven/bin/mvn -B -q -f "$ROOT/tmp/sample" -Dmaven.repo.local="$repository" package dependency:copy-dependencies
rm -rf "$ROOT/tmp/sample"
find "$repository" -name _remote.repositories -delete
echo '<settings><offline>true</offline></settings>' >"$ROOT/opt/maven/conf/settings.xml"
chmod -R a+rwX "$ROOT$STACK_HOME"
publish_stack ubi9/openjdk-21 ENV=JAVA_HOME=/opt/java "ENV=MAVEN_OPTS=-XX:TieredStopAtLevel=1"
