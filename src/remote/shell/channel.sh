# The loop at the far end of a channel. $1 ends each reply, and $2 is the first request.
#
# A request is one line of shell, followed by its payload if it has one. BusyBox `head` reads past its count, so
# nothing may follow a payload before it is acknowledged, unless `odo_use_dd` has succeeded.

odo_mark=$1 odo_request=$2 odo_home=$PWD odo_dd= odo_nl='
'

odo_ack() {
  odo_acked=$1
  echo "$odo_mark $1"
  echo "$odo_mark $1" >&2
  return "$1"
}

odo_ok() { [ "$odo_acked" = 0 ]; }

if command -v head >/dev/null; then
  # BSD's head refuses a count of 0.
  odo_take() { [ "$1" = 0 ] || head -c "$1"; }
else
  odo_take() { dd bs=1 count="$1" 2>/dev/null; }
fi

# GNU's dd and a recent BusyBox's can seek to a byte, and read no more than they are asked for.
odo_use_dd() {
  set -- 'dd status=none bs=65536 iflag=fullblock,skip_bytes,count_bytes'
  [ "$(echo abc | { $1 skip=1 count=1 && read -r odo_line && echo "-$odo_line"; } 2>/dev/null)" = b-c ] || return
  odo_dd=$1
  odo_take() { $odo_dd count="$1"; }
}

# Ends a request's part that has the payload on its input. Whatever is left there must not be taken for a request.
odo_drain() {
  [ "$1" = 0 ] || cat >/dev/null
  while read -r odo_line; do :; done
  return "$1"
}

# Sends a request to the supervisor, which may still be starting.
odo_tell() {
  odo_tries=0
  until [ -p "$ODO_STATE_DIR/control" ]; do
    [ $((odo_tries += 1)) -le 600 ] || return 1
    sleep 0.05 2>/dev/null || sleep 1
  done
  echo "$*" >"$ODO_STATE_DIR/control"
}

# The same, and waits for it to be done.
odo_ask() {
  odo_reply=$ODO_STATE_DIR/reply.$odo_mark
  if [ ! -p "$odo_reply" ]; then
    mkfifo "$odo_reply" || return
    trap 'rm -f "$odo_reply"' EXIT
  fi
  { odo_tell "$1" "reply.$odo_mark" "$2" && read -r odo_line <&3; } 3<>"$odo_reply"
}

eval "$odo_request"
while IFS= read -r odo_request; do eval "$odo_request"; done
