# Moves a staged tree into the current folder. Each file, and each folder that is new, arrives by one rename, so a
# program sees it whole or not at all. $odo_mounts lists the mount points below, as //./a//./b/c//.

odo_is_folder() { [ -d "$1" ] && [ ! -L "$1" ]; }

# FROM TO REMOVE, where REMOVE is the option of rm for what is in the way. The entries to move are added to these.
odo_merge() {
  for odo_from in "$1"/* "$1"/.[!.]* "$1"/..?*; do
    odo_to=$2/${odo_from##*/}
    if odo_is_folder "$odo_from" && [ -d "$odo_to" ]; then
      case $odo_mounts in *"//$odo_to//"*)
        odo_merge_into_volume "$odo_from" "$odo_to" || return
        continue
        ;;
      esac
      if [ ! -L "$odo_to" ]; then
        odo_merge "$odo_from" "$odo_to" "$3" || return
        continue
      fi
    fi
    [ -e "$odo_from" ] || [ -L "$odo_from" ] || continue
    if [ -L "$odo_to" ] || { [ -e "$odo_to" ] && ! odo_are_files "$odo_from" "$odo_to"; }; then
      rm "$3" "$odo_to" || return
    fi
    set -- "$@" "$odo_from"
    [ $# -lt 200 ] || { odo_move "$@" && set -- "$1" "$2" "$3"; } || return
  done
  [ $# = 3 ] || odo_move "$@"
}

odo_are_files() { [ -f "$1" ] && [ ! -L "$1" ] && [ -f "$2" ]; }

odo_move() {
  odo_to=$2
  shift 3
  mv -f "$@" "$odo_to/"
}

# Between volumes mv copies, so the tree is staged once more. A folder there may hold data, and is never replaced.
odo_merge_into_volume() {
  [ -w "$2" ] || { odo_merge "$1" "$2" -f; return; }
  rm -rf "$2/.odo-tmp" && mv "$1" "$2/.odo-tmp" && odo_merge "$2/.odo-tmp" "$2" -f
  set -- "$2" $?
  rm -rf "$1/.odo-tmp"
  return "$2"
}
