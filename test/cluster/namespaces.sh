# What `cluster` and `engines` share. Each sets STATE, a folder with `log` and `pid` in it.
# shellcheck shell=bash

# Starts a script in new process, mount and network namespaces. Its log has the script's name.
start_in_namespaces() {
  setsid unshare --net --mount --uts --pid --fork --kill-child --mount-proc catatonit -- "$@" \
    </dev/null &>"$STATE/log/${1##*/}" &
  echo $! >"$STATE/pid/namespaces"
}

running() {
  grep -qsF "$STATE" "/proc/$(cat "$STATE/pid/namespaces" 2>/dev/null || echo none)/cmdline"
}

await() {
  local deadline=$((SECONDS + 120)) output
  until output=$("$@" 2>&1); do
    ((SECONDS < deadline)) || { echo "gave up on: $*"$'\n'"$output"$'\n'"see $STATE/log" >&2 && return 1; }
    sleep 0.3
  done
}
