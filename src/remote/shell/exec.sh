# Runs a user's program: "$@" after $1, which is "terminal" or "pipe", and $2, a script that chooses its folder.
#
# It stays as the program's parent, because containerd cuts a stream whose output is closed, even with input on its
# way. Its first line is its process id, by which the program can be stopped.

echo $$
odo_input=$1 odo_enter=$2
shift 2
[ "$odo_input" = terminal ] || read -r odo_input

# Where the end of the input cannot be signalled, it comes in counted pieces, the last of them empty.
odo_pieces() {
  while read -r odo_size && [ "$odo_size" -gt 0 ]; do
    dd bs="$odo_size" count=1 iflag=fullblock || return
  done
}

eval "$odo_enter" || exit
trap : INT QUIT
if [ "$odo_input" = counted ]; then
  { { odo_pieces <&3 2>/dev/null & } | (exec "$@" 3<&-); } 3<&0
else
  (exec "$@")
fi
exit $?
