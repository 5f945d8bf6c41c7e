# Joins stdin and stdout to the port $2 of the host $1, with whatever program the image has for it.
use() {
  command -v "$1" >/dev/null && echo relaying >&2 && exec "$@"
}

case $1 in
  *:*) use socat - "TCP6:[$1]:$2" ;;
  *) use socat - "TCP4:$1:$2" ;;
esac

# The app's options, such as --inspect, are not meant for the relay.
unset NODE_OPTIONS
use node -e '
const socket = require("net").connect(Number(process.argv[2]), process.argv[1]);
process.stdin.pipe(socket).pipe(process.stdout);
socket.on("close", () => process.stdout.write("", () => process.exit()));' "$1" "$2"

use python3 -c '
import os, socket, sys, threading
server = socket.create_connection((sys.argv[1], int(sys.argv[2])))
def send():
    for data in iter(lambda: os.read(0, 65536), b""):
        server.sendall(data)
    server.shutdown(socket.SHUT_WR)
threading.Thread(target=send, daemon=True).start()
for data in iter(lambda: server.recv(65536), b""):
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()' "$1" "$2"

use nc "$1" "$2"

# shellcheck disable=SC2016
use bash -c 'exec 3<>"/dev/tcp/$0/$1" 4<&0 || exit; cat <&4 >&3 2>&- & cat <&3; kill $!' "$1" "$2"
