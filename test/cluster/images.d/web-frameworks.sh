# The stand-ins of stacks.sh under the tag `frameworks`, with the packages of the projects in test/frameworks that run
# on the cluster. Pods reach no registry, so each package manager is pointed at a folder in its image.
# The links in web-frameworks/ make a change of those projects or of stacks.sh rebuild the images.
# shellcheck shell=bash
work=$ROOT/work
layer=$ROOT/layer
mkdir -p "$layer/opt/packages"
packages=$layer/opt/packages
node ../../frameworks/export.js "$work" express vite django go spring-boot

# extend NAME VARIABLE...: adds the files in $layer and the variables to a stand-in, and empties $layer.
extend() {
  local name=ubi9/$1 && shift
  chmod -R a+rwX "$packages"
  printf 'FROM %s\nCOPY layer /\nENV %s\n' "$PREFIX/$name" "$*" >"$ROOT/Containerfile"
  podman build -q --pull=never --network=none --layers=false -t "$PREFIX/$name:frameworks" "$ROOT" >/dev/null
  echo "$name:frameworks" >>"$RECORD"
  rm -rf "$layer" && mkdir -p "$packages"
}

npm_install() { (cd "$work/$1" && npm install "${@:2}" --cache "$packages" --silent --no-audit --no-update-notifier); }
npm_install express
# The Dockerfile of a static site adds the server.
npm_install vite serve@14
# Vite's native modules load parts of the C library that Node.js itself does not.
install -D -t "$layer/usr/lib" /lib/*-linux-gnu/{librt.so.1,libutil.so.1,libdl.so.2,libpthread.so.0}
# npm keys its cache by address, so the image names the same registry.
extend nodejs-22 npm_config_cache=/opt/packages NPM_CONFIG_OFFLINE=true "NPM_CONFIG_REGISTRY=$(npm config get registry)"

/usr/bin/python3 -m venv "$work/venv"
"$work/venv/bin/pip" download -q --disable-pip-version-check -d "$packages" -r "$work/django/requirements.txt" \
  debugpy==1.8.23 gunicorn==27.0.1
# The C library loads this to end a thread. Without it, Django's reloader sometimes aborts.
install -D -t "$layer/usr/lib" /lib/*-linux-gnu/libgcc_s.so.1
extend python-312 PIP_FIND_LINKS=/opt/packages

# A module cache's download folder has the layout of a proxy.
export CGO_ENABLED=0 GOFLAGS=-modcacherw
GOBIN=$layer/usr/bin go install -ldflags '-s -w' github.com/go-delve/delve/cmd/dlv@v1.27.2
GOMODCACHE=$work/modules go mod tidy -C "$work/go"
cp -r "$work/modules/cache/download/." "$packages"
extend go-toolset GOPROXY=file:///opt/packages GOSUMDB=off

# A mirror, and not the local repository, since a devfile may keep that in a volume.
maven() { /usr/share/maven/bin/mvn -B -q -f "$work/spring-boot" -Dmaven.repo.local="$packages" "$@"; }
maven -DskipTests -Dspring-boot.run.skip clean package dependency:build-classpath spring-boot:run
find "$packages" \( -name _remote.repositories -o -name resolver-status.properties \) -delete
install -D /dev/stdin "$layer/opt/maven/conf/settings.xml" <<EOF
<settings><mirrors><mirror>
  <id>packages</id><mirrorOf>*</mirrorOf><url>file:///opt/packages</url>
</mirror></mirrors></settings>
EOF
extend openjdk-21 MAVEN_OPTS=-XX:TieredStopAtLevel=1
