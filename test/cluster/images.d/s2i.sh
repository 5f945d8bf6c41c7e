# A source-to-image builder for Node.js, laid out and labelled as the public ones are.
# shellcheck shell=bash
start
add node
add_gnu
install -D -t "$ROOT/usr/libexec/s2i" "$HERE"/images.d/s2i/{assemble,run}
install -d -m 775 -o 1001 -g 0 "$ROOT"/opt/app-root{,/src,/src/shipped}
echo 'from the image' >"$ROOT/opt/app-root/src/shipped/note.txt"
publish s2i/node-builder USER=1001 WORKDIR=/opt/app-root/src ENV=HOME=/opt/app-root/src EXPOSE=8080/tcp \
  LABEL=io.openshift.s2i.scripts-url=image:///usr/libexec/s2i LABEL=io.openshift.tags=builder,nodejs 'CMD=["/bin/sh"]'
