# The pod sandbox's image, and those that most tests run on: BusyBox and GNU, with a numeric, a root and a named user.
# shellcheck shell=bash
needs catatonit
start
add catatonit
publish pause 'ENTRYPOINT=["/bin/catatonit","-P"]' USER=65535

start
add_busybox
publish busybox USER=1001 'CMD=["/bin/sh"]'

for flavour in busybox gnu; do
  start
  add node
  "add_$flavour"
  publish "node-$flavour" USER=1001 'CMD=["/bin/sh"]'
  derive "node-$flavour-root" "node-$flavour" USER=root
  derive "node-$flavour-named" "node-$flavour" USER=developer
done
