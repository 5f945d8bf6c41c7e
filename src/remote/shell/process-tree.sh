# Finds and ends a process with everything that it started.

# Sets odo_table to a "pid:parent:group" word for each live process that may descend from $1.
odo_list_processes() {
  odo_table=
  if [ ! -r /proc/self/stat ]; then
    odo_table=$(ps -A -o pid= -o ppid= -o pgid= -o stat= | awk '$4 !~ /^Z/ { print $1 ":" $2 ":" $3 }')
    return
  fi
  # Older processes cannot descend from it, unless the ids have wrapped round.
  odo_floor=$1
  read -r odo_line odo_line odo_line odo_line odo_newest </proc/loadavg
  [ "${odo_newest:-0}" -ge "$1" ] || odo_floor=0
  for odo_file in /proc/[0-9]*; do
    [ "${odo_file#/proc/}" -ge "$odo_floor" ] && read -r odo_line <"$odo_file/stat" || continue
    set -- ${odo_line##*) }
    # A zombie whose other threads are still ending holds its ports.
    [ "$1" = Z ] && [ "${18}" -le 1 ] || odo_table="$odo_table ${odo_file#/proc/}:$2:$3"
  done
} 2>/dev/null

# Sets odo_tree to those of its processes that live, their descendants, and the group that $1 leads. odo_strays
# are those outside that group.
odo_find_tree() {
  odo_list_processes "$1"
  odo_known=" $odo_tree " odo_tree= odo_strays= odo_grew=1
  while [ "$odo_grew" ]; do
    odo_grew=
    for odo_row in $odo_table; do
      odo_pid=${odo_row%%:*} odo_parent=${odo_row#*:}
      case "$odo_tree " in *" $odo_pid "*) continue ;; esac
      case "$odo_known$odo_tree " in
        *" $odo_pid "* | *" ${odo_parent%:*} "*) ;;
        *) [ "${odo_row##*:}" = "$1" ] || continue ;;
      esac
      odo_tree="$odo_tree $odo_pid" odo_grew=1
      [ "${odo_row##*:}" = "$1" ] || odo_strays="$odo_strays $odo_pid"
    done
  done
}

odo_tree_lives() {
  for odo_pid in $odo_tree "-$1"; do
    kill -0 "$odo_pid" && odo_find_tree "$1" && [ "$odo_tree" ] && return
  done
  return 1
} 2>/dev/null

# Waits, briefly at first, and counts the milliseconds in odo_waited.
odo_pause() {
  if [ "$odo_waited" -lt 20 ]; then set -- 0.001 2; else set -- 0.02 20; fi
  sleep "$1" || { sleep 1 && set -- 1 1000; }
  odo_waited=$((odo_waited + $2))
} 2>/dev/null

# Sends TERM, returns when all have gone, and sends KILL after ODO_STOP_GRACE seconds.
odo_stop_tree() {
  odo_tree=$1 odo_waited=0
  case ${ODO_STOP_GRACE-} in '' | *[!0-9]* | 0?*) odo_grace=3000 ;; *) odo_grace=$((ODO_STOP_GRACE * 1000)) ;; esac
  odo_find_tree "$1"
  [ "$odo_tree" ] || return 0
  # The group is signalled as one, so that no parent outlives its child and goes on to its next command.
  kill -TERM "-$1" $odo_strays
  kill -CONT "-$1" $odo_strays
  while odo_pause && odo_tree_lives "$1" && [ "$odo_waited" -lt $((odo_grace + 10000)) ]; do
    [ "$odo_waited" -lt "$odo_grace" ] || kill -KILL "-$1" $odo_strays
  done
  return 0
} 2>/dev/null
