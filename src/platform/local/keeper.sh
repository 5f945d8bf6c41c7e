# Keeps one container of the local platform running, as the kubelet would.
# Arguments: its folder, "always" or "once", and the program. The folder's `status` file gets a line per change.
folder=$1 policy=$2
shift 2
mark=ODO_LOCAL_CONTAINER=${ODO_LOCAL_CONTAINER%keeper}
restarts=0 code=- pause=0 stopping= job_control=

report() {
  echo "$1 $$ $restarts $code" >>"$folder/status"
}

# When a container's main process exits, kill all its other processes. They are found by an inherited variable.
sweep() {
  if [ -d /proc/self ]; then
    grep -lszxF "$mark" /proc/[0-9]*/environ | cut -d/ -f3 | xargs kill -KILL
  else
    kill -KILL "-$child" $(marked_groups)
  fi
} 2>/dev/null

# macOS hides that variable for its own programs, so whole groups go. The keeper's arguments may hold the mark too.
marked_groups() {
  /bin/ps -AEww -o pgid= -o command= |
    mark=$mark awk -v own=$$ '$1 != own && index($0 " ", " " ENVIRON["mark"] " ") { print "-" $1 }'
}

# A program started with `&` ignores INT and QUIT. bash can undo that with `trap`; dash needs GNU env for it.
# The bash of macOS is too old, but with job control it ignores neither, and gives the program a group of its own.
[ -d /proc/self ] || [ -z "${BASH-}" ] || job_control=yes
reset='env --default-signal=INT,QUIT'
$reset true 2>/dev/null || reset=env

trap 'stopping=1; kill -TERM "$child" 2>/dev/null' TERM
while [ -z "$stopping" ] && [ -d "$folder" ]; do
  began=$(date +%s)
  [ -z "$job_control" ] || set -m
  (trap - INT QUIT; exec $reset "$mark" "$@") &
  child=$!
  set +m
  report running
  wait "$child"
  code=$?
  [ -z "$stopping" ] || wait "$child"
  sweep
  report exited
  [ "$policy" = always ] && [ -z "$stopping" ] || exit 0

  [ $(($(date +%s) - began)) -lt 10 ] || pause=0
  sleep "$pause" &
  child=$!
  wait "$child"
  pause=$((pause < 15 ? pause * 2 + 1 : 30)) restarts=$((restarts + 1))
done
