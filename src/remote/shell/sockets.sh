# Prints which sockets each command's processes hold. It needs process-tree.sh and health.sh.

odo_print_holders() {
  for odo_pid_file in "$ODO_STATE_DIR"/programs/*.pid; do
    read -r odo_leader odo_line <"$odo_pid_file" || continue
    odo_tree=$odo_leader
    odo_find_tree "$odo_leader"
    set --
    for odo_pid in $odo_tree; do set -- "$@" "/proc/$odo_pid/fd"; done
    echo "holder ${odo_pid_file##*/}"
    if [ ! -d /proc/self ]; then
      echo "processes $odo_tree"
    elif [ $# != 0 ]; then
      odo_list_sockets "$@"
      set --
      for odo_pid in $odo_tree; do set -- "$@" "/proc/$odo_pid/cmdline"; done
      ! grep -q 'multiprocessing[.]resource_tracker' "$@" || echo python-parent
    fi
  done
  # A container's other processes count too, such as a build tool's daemon. On local they are the whole machine's.
  [ -z "${ODO_LOCAL_CONTAINER-}" ] || return 0
  echo "holder .pid"
  odo_list_sockets /proc/[0-9]*/fd
} 2>/dev/null

odo_list_sockets() {
  command -v ls >/dev/null || echo 'Permission denied'
  LC_ALL=C ls -ln "$@" 2>&1 | odo_only 'socket:|Permission denied'
}
