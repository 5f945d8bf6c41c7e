# What a container that runs devfile commands idles in. Its arguments, if any, are a program to run as its child.
#
# $ODO_STATE_DIR/control is a named pipe of requests, handled one at a time. For each command that should be running
# there is programs/ID.sh, and programs/ID.state with its status, its last exit code and the key of its definition.

odo_control=$ODO_STATE_DIR/control odo_programs=$ODO_STATE_DIR/programs
odo_input=$ODO_STATE_DIR/input odo_alive=$ODO_STATE_DIR/alive

# A program started with `&` ignores INT and QUIT, and dash and BusyBox cannot undo that. So the request loop and the
# commands start in the foreground of a command substitution, print their process id, and kill its subshell.

# The first process of a command's tree. It reports the command's end.
odo_keeper='echo $$; kill -KILL $PPID; exec >&4 2>&5 4>&- 5>&-; (. "$1"); echo "ended - $2 $$ $?" >"$3"'
# `local` knows its processes by this variable, which macOS shows for a shell only if it is among the arguments.
[ -z "${ODO_LOCAL_CONTAINER-}" ] || [ -d /proc/self ] || odo_keeper="$odo_keeper # ODO_LOCAL_CONTAINER=$ODO_LOCAL_CONTAINER"

odo_record() {
  echo "$2 $3 $4" >"$odo_programs/$1.state"
}

# Sets odo_status, odo_key, and the keeper, failure count and start time of command $1.
odo_recall() {
  odo_status= odo_key= odo_leader= odo_failures=0 odo_started=0
  read -r odo_status odo_key odo_key <"$odo_programs/$1.state"
  read -r odo_leader odo_failures odo_started <"$odo_programs/$1.pid"
} 2>/dev/null

odo_clock() {
  odo_now=0
  read -r odo_now odo_line </proc/uptime || odo_now=$(date +%s)
  odo_now=${odo_now%.*}
} 2>/dev/null

# Runs a program as the leader of a process group. macOS has no setsid, but its sh is bash, whose job control will do.
odo_lead_group() {
  if [ "$odo_setsid" ] || [ -z "${BASH-}" ]; then $odo_setsid "$@"; else sh -c 'set -m; "$@" & wait' odo "$@"; fi
}

# Its input is a pipe that never ends, because some dev servers quit at the end of their input.
odo_launch() {
  {
    odo_leader=$(odo_lead_group sh -c "$odo_keeper" odo "$odo_programs/$1.sh" "$1" "$odo_control" <>"$odo_input" 3<&- 6>&-; :)
  } 4>&1 5>&2 2>/dev/null
  [ "$odo_leader" ] || exit
  odo_clock
  echo "$odo_leader $3 $odo_now" >"$odo_programs/$1.pid"
  odo_record "$1" running 0 "$2"
}

odo_halt() {
  odo_recall "$1"
  [ "$odo_leader" ] || return 0
  case $odo_status in
    running) odo_stop_tree "$odo_leader" ;;
    # Its keeper has ended, so a live process with that id is unrelated.
    exited)
      odo_list_processes "$odo_leader"
      case " $odo_table" in *[!0-9:]"$odo_leader":*) ;; *) odo_stop_tree "$odo_leader" ;; esac
      ;;
  esac
}

# ID KEY [keep]: with "keep", a command that runs by the same definition is left alone.
odo_start() {
  odo_recall "$1"
  [ "${3-}:$odo_status:$odo_key" = "keep:running:$2" ] && return
  odo_halt "$1"
  odo_launch "$1" "$2" 0
}

# Runs $1 with the id of each command.
odo_each() {
  for odo_state in "$odo_programs"/*.state; do
    [ -f "$odo_state" ] || continue
    odo_state=${odo_state##*/}
    "$1" "${odo_state%.state}"
  done
}

odo_drop_unless_wanted() {
  case " $odo_wanted " in *" $1 "*) return ;; esac
  odo_halt "$1"
  rm -f "$odo_programs/$1.state" "$odo_programs/$1.pid" "$odo_programs/$1.sh"
}

odo_resume() {
  odo_recall "$1"
  odo_launch "$1" "$odo_key" 0
}

odo_explain_kill() {
  odo_limit=$(cat /sys/fs/cgroup/memory.max || cat /sys/fs/cgroup/memory/memory.limit_in_bytes)
  case $(cat /sys/fs/cgroup/memory.events /sys/fs/cgroup/memory/memory.oom_control) in
    *'oom_kill '[1-9]*) [ "$odo_limit" -lt 1099511627776 ] || return ;;
    *) return ;;
  esac
  echo "odo: \"$1\" was killed for exceeding the container's memory limit of $((odo_limit / 1048576))Mi"
} 2>/dev/null

# ID KEEPER CODE. A command that succeeded may have left a daemon, so only a failure is cleared up and tried again.
odo_ended() {
  odo_recall "$1"
  [ "$odo_status:$odo_leader" = "running:$2" ] || return
  if [ "$3" = 0 ]; then
    echo "odo: \"$1\" ended with status 0"
    odo_record "$1" exited 0 "$odo_key"
    return
  fi
  odo_stop_tree "$2"
  odo_clock
  [ $((odo_now - odo_started)) -lt 10 ] || odo_failures=0
  odo_delay=30
  [ "$odo_failures" -gt 4 ] || odo_delay=$((1 << odo_failures))
  # On stderr, so that these notes cannot overtake a stack trace on their way to the log.
  [ "$3" != 137 ] || odo_explain_kill "$1" >&2
  echo "odo: \"$1\" ended with status $3; starting it again in $odo_delay s" >&2
  echo "$2 $((odo_failures + 1)) $odo_started" >"$odo_programs/$1.pid"
  odo_record "$1" crashed "$3" "$odo_key"
  (sleep "$odo_delay" && echo "retry - $1 $2" >&3) >/dev/null 2>&1 6>&- &
}

odo_retry() {
  odo_recall "$1"
  [ "$odo_status:$odo_leader" != "crashed:$2" ] || odo_launch "$1" "$odo_key" "$odo_failures"
}

# A request is: verb, the pipe to answer on or "-", arguments.
odo_serve() {
  odo_each odo_resume
  while read -r odo_verb odo_reply odo_arguments <&3; do
    case $odo_verb in
      start | ended | retry) "odo_$odo_verb" $odo_arguments ;;
      only) odo_wanted=$odo_arguments && odo_each odo_drop_unless_wanted ;;
    esac
    [ "$odo_reply" = - ] || [ ! -p "$ODO_STATE_DIR/$odo_reply" ] || echo done 1<>"$ODO_STATE_DIR/$odo_reply"
  done
}

odo_leave() {
  trap '' TERM INT HUP
  kill -KILL "$odo_server" 2>/dev/null
  [ -z "$odo_child" ] || odo_stop_tree "$odo_child"
  odo_each odo_halt
  exit "$1"
}

odo_setsid=$(command -v setsid) odo_child=
mkdir -p "$odo_programs" || exit
for odo_file in "$odo_control" "$odo_input" "$odo_alive"; do
  [ -p "$odo_file" ] || mkfifo "$odo_file" || exit
done
# The request loop holds this pipe open, so the reader ends when the loop does.
read -r odo_line <"$odo_alive" &
odo_sentinel=$!
{
  odo_server=$(
    odo_subshell=$(exec sh -c 'echo $PPID')
    (
      sh -c 'echo $PPID'
      kill -KILL "$odo_subshell"
      exec >&4 2>&5 4>&- 5>&- </dev/null 3<>"$odo_control" 6>"$odo_alive"
      odo_serve
    )
    :
  )
} 4>&1 5>&2 2>/dev/null
trap 'odo_leave 0' TERM INT HUP
if [ $# -gt 0 ]; then
  "$@" &
  odo_child=$!
  wait "$odo_child" || odo_leave $?
  odo_child=
fi
# A waiting shell also reaps the orphans that fall to it as a container's first process.
wait "$odo_sentinel"
odo_leave 1
