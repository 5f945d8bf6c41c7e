# Keeps one container of the local platform running, as the kubelet would.
# Arguments: its folder, "always" or "once", and the program. The folder's `status` file gets a line per change.
folder=$1 policy=$2
shift 2
restarts=0 code=- pause=0 stopping=

report() {
  echo "$1 $$ $restarts $code" >>"$folder/status"
}

# When a container's main process exits, kill all its other processes. They are found by an inherited variable.
sweep() {
  if [ -d /proc/self ]; then
    grep -lszxF "ODO_LOCAL_CONTAINER=$folder/" /proc/[0-9]*/environ | cut -d/ -f3
  else
    ps -axEww -o pid=,command= | folder=$folder awk 'index($0 " ", "ODO_LOCAL_CONTAINER=" ENVIRON["folder"] "/ ") { print $1 }'
  fi | xargs kill -KILL 2>/dev/null
}

# A program started with `&` ignores INT and QUIT. bash can undo that with `trap`; dash needs GNU env for it.
reset='env --default-signal=INT,QUIT'
$reset true 2>/dev/null || reset=env

trap 'stopping=1; kill -TERM "$child" 2>/dev/null' TERM
while [ -z "$stopping" ] && [ -d "$folder" ]; do
  began=$(date +%s)
  (trap - INT QUIT; exec $reset "ODO_LOCAL_CONTAINER=$folder/" "$@") &
  child=$!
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
