# What the tests of `odo deploy` need: Buildah, Helm from its Go module, and a stand-in for Kaniko's image.
# shellcheck shell=bash
needs buildah
mkdir -p "$CACHE/bin"
CGO_ENABLED=0 go build -C deploy/helm -trimpath -ldflags '-s -w' -o "$CACHE/bin/helm" helm.sh/helm/v4/cmd/helm

kaniko='kaniko-project/executor:v1.24.0-debug'
podman build -q --pull=never --network=none --from "$PREFIX/library/node-busybox-root" -t "$PREFIX/$kaniko" deploy/kaniko >/dev/null
echo "$kaniko" >>"$RECORD"
