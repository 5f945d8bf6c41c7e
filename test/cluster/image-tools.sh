# What a file in images.d is written with. It fills the folder $ROOT, and publishes that as an image.
# shellcheck shell=bash

# needs PACKAGE...: installs Debian packages on this machine.
needs() {
  "$HERE/packages" "$@"
}

# start: empties $ROOT. The users are root and `developer`; like a stack's, UID 1001 has no name.
start() {
  local folder
  rm -rf "${ROOT:?}"/*
  chmod 755 "$ROOT"
  for folder in bin sbin lib lib64; do mkdir -p "$ROOT/usr/$folder" && ln -s "usr/$folder" "$ROOT/$folder"; done
  install -d -m 1777 "$ROOT/tmp"
  install -d -m 700 "$ROOT/root"
  install -d "$ROOT/etc" "$ROOT/home"
  install -d -m 750 -o 1002 -g 1002 "$ROOT/home/developer"
  printf '%s\n' root:x:0:0::/root:/bin/sh developer:x:1002:1002::/home/developer:/bin/sh >"$ROOT/etc/passwd"
  printf '%s\n' root:x:0: developer:x:1002: >"$ROOT/etc/group"
}

# add PROGRAM...: copies programs from PATH to /usr/bin, with their libraries.
add() {
  local program
  for program; do cp -L --remove-destination "$(type -P "$program")" "$ROOT/usr/bin/$program"; done
  add_libraries "${@/#/$ROOT/usr/bin/}"
}

# add_tree PATH...: copies files and folders to the same place, with the libraries of the programs in them.
add_tree() {
  tar -c -C / "${@#/}" | tar -x -C "$ROOT" --keep-directory-symlink
  add_libraries "${@/#/$ROOT}"
}

# add_libraries PATH...: copies the shared libraries that the files under these paths of $ROOT load.
add_libraries() {
  local library
  for library in $(find "$@" -type f \( -perm -u+x -o -name '*.so*' \) -exec ldd {} + 2>/dev/null |
    sed -n 's#^\s.*[[:space:]]\(/[^ ]*\) (0x.*#\1#p; s#^\s\(/[^ ]*\) (0x.*#\1#p' | sort -u); do
    [[ $library == "$ROOT"/* || -e $ROOT$library ]] || install -D "$library" "$ROOT$library"
  done
}

add_busybox() {
  local applet
  needs busybox-static
  add busybox
  for applet in $(busybox --list); do [[ -e $ROOT/bin/$applet ]] || ln -s busybox "$ROOT/bin/$applet"; done
}

add_gnu() {
  local coreutils
  mapfile -t coreutils < <(dpkg -L coreutils | sed -n 's#^\(/usr\)\?/bin/##p')
  add sh bash tar gzip find xargs grep sed awk setsid "${coreutils[@]}"
}

# publish NAME [CHANGE...]: makes $ROOT an image. NAME is a path such as ubi9/nodejs-22, or a plain name such as
# busybox, with or without a tag. A CHANGE is such as USER=1001, 'ENV=HOME=/tmp' or 'ENTRYPOINT=["/bin/x"]'.
publish() {
  local name
  name=$(path_of "$1") && shift
  # Of two values of a variable, Docker takes the first and Podman the last.
  [[ $* == *ENV=PATH=* ]] || set -- ENV=PATH=/usr/local/bin:/usr/bin:/usr/sbin "$@"
  tar -C "$ROOT" -c . | podman import -q "${@/#/--change=}" - "$PREFIX/$name" >/dev/null
  echo "$name" >>"$RECORD"
}

# derive NAME FROM [CHANGE...]: another image with the same files.
derive() {
  local name container
  name=$(path_of "$1") container=$(podman create --pull=never --network=none "$PREFIX/$(path_of "$2")") && shift 2
  podman commit -q "${@/#/--change=}" "$container" "$PREFIX/$name" >/dev/null
  podman rm "$container" >/dev/null
  echo "$name" >>"$RECORD"
}

path_of() {
  if [[ $1 == */* ]]; then echo "$1"; else echo "library/$1"; fi
}
