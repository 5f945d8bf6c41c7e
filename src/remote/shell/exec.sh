# Runs a user's program: "$@" after $1, which is "terminal" or "pipe", and $2, a script that chooses its folder.
#
# It stays as the program's parent, because containerd cuts a stream whose output is closed, even with input on its
# way. Its first line is its process id, by which the program can be stopped.

echo $$
odo_input=$1 odo_enter=$2
shift 2
[ "$odo_input" = terminal ] || read -r odo_input odo_mark

# Where the end of the input cannot be signalled, it comes in counted pieces, the last of them empty.
odo_pieces() {
  while read -r odo_size && [ "$odo_size" -gt 0 ]; do
    dd bs="$odo_size" count=1 iflag=fullblock || return
  done
}

odo_run() {
  eval "$odo_enter" || return
  (exec "$@")
}

# Input that reaches a stream after its end resets the connection, and the last output and the status are lost. So the
# mark asks odo to end the input, and the stream stays until it has.
odo_run_and_drain() {
  odo_run "$@"
  set -- $?
  printf '\036%s' "$odo_mark" >&2
  cat >/dev/null 2>&1
  return "$1"
}

trap : INT QUIT
case $odo_input in
  terminal) odo_run "$@" ;;
  counted) { { odo_pieces <&3 2>/dev/null & } | odo_run_and_drain "$@" 3<&-; } 3<&0 ;;
  *) odo_run_and_drain "$@" ;;
esac
exit $?
