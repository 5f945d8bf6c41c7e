# An application as it is deployed: its files, an installed package and its command are in the image.
# shellcheck shell=bash
start
add node && add_busybox
mkdir -p "$ROOT/srv/orders/node_modules"
echo "module.exports = 'installed';" >"$ROOT/srv/orders/node_modules/packaged.js"
echo "require('http').createServer((_, response) => response.end('original')).listen(8080);
process.on('SIGTERM', () => setTimeout(process.exit, 1500));" >"$ROOT/srv/orders/server.js"
publish orders USER=1001 WORKDIR=/srv/orders 'CMD=["node","server.js"]'
