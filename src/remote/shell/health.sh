# Prints what a container's health is decided from. It changes nothing, and needs no help from the supervisor.

odo_only() {
  if command -v grep >/dev/null; then grep -E "$1"; else cat; fi
}

odo_print_state() {
  read -r odo_now odo_line </proc/uptime || odo_now=$(date +%s)
  echo "now ${odo_now%.*}"
  echo "debug-port ${DEBUG_PORT-}"
  [ ! -s "$ODO_STATE_DIR/built" ] || echo "built yes"
  for odo_file in "$ODO_STATE_DIR"/programs/*.state; do
    [ -f "$odo_file" ] || continue
    odo_state= odo_run=
    read -r odo_state <"$odo_file"
    read -r odo_run <"${odo_file%.state}.pid"
    echo "program ${odo_file##*/} $odo_state $odo_run"
  done
  odo_print_build <"$ODO_STATE_DIR/build"
  odo_print_tables
  [ -d /proc/self ] || odo_print_lsof
} 2>/dev/null

# Even an empty table takes milliseconds to read, so the kernel's counts are asked first.
odo_print_tables() {
  odo_counts=$(cat /proc/net/sockstat /proc/net/sockstat6)
  for odo_table in TCP:tcp TCP6:tcp6 UDP:udp UDP6:udp6; do
    [ -r "/proc/net/${odo_table#*:}" ] || continue
    echo "table ${odo_table#*:}"
    case $odo_counts in *"${odo_table%:*}: inuse 0"*) continue ;; esac
    odo_only ' (0A|07) ' <"/proc/net/${odo_table#*:}"
  done
}

# For `local` on macOS. It shows the user's own processes only.
odo_print_lsof() {
  command -v lsof >/dev/null || return
  echo "lsof begins"
  lsof -bwnP -i -F pPnT | sed 's/^/lsof /'
}

odo_print_build() {
  read -r odo_state odo_pid odo_shell || return
  # The shell that ran the build may have been cut off, and its id reused.
  if [ "$odo_state" = running ]; then
    kill -0 "$odo_pid" || odo_state=interrupted
    case $(cat "/proc/$odo_pid/cmdline") in '' | *"$odo_shell"*) ;; *) odo_state=interrupted ;; esac
  fi
  echo "build $odo_state $odo_pid"
  while IFS= read -r odo_line; do printf 'build-text %s\n' "$odo_line"; done
}
