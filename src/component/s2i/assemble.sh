record=$destination/.odo-s2i
[ -z "$deployments" ] || mkdir -p "$deployments"
mkdir -p "$record" && touch "$record/names" "$record/files" || exit
rm -f "$record/assembled"

touches_volume() {
  while read -r _ point _; do
    case $1/ in "$point"/*) return 0 ;; esac
    case $point in "$1"/*) return 0 ;; esac
  done </proc/mounts
  return 1
}

# assemble expects a clean image, so the sources that it placed last time go. On a volume, only those very files do.
for folder in "$PWD" "$deployments"; do
  [ -n "$folder" ] || continue
  while IFS= read -r name; do
    if [ -n "$name" ] && ! touches_volume "$folder/$name"; then rm -rf "${folder:?}/$name"; fi
  done <"$record/names"
  while IFS= read -r file; do
    if [ -f "$folder/$file" ]; then rm -f "$folder/$file"; fi
  done <"$record/files"
done
: >"$record/names"
for path in "$PROJECT_SOURCE"/* "$PROJECT_SOURCE"/.[!.]*; do
  # What the image itself has under that name stays.
  name=${path##*/}
  if [ -e "$path" ] && [ ! -d "$name" ]; then printf '%s\n' "$name" >>"$record/names"; fi
done
(cd "$PROJECT_SOURCE" && find . ! -type d) >"$record/files"

rm -rf "$destination/src" && mkdir -p "$destination/src" && cp -RP "$PROJECT_SOURCE/." "$destination/src" || exit
"$(script assemble)" && touch "$record/assembled"
