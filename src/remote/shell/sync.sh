# The steps of the scripts in source-folder.ts, which run in a subshell. 90 and 91 are the statuses named there.

odo_first_line_is() {
  odo_line=
  read -r odo_line 2>/dev/null <"$1"
  [ "$odo_line" = "$2" ]
}

# Only the first line is ever read. Emptying the file first would make the file system wait for the disk.
odo_set_token() { echo "$1" 1<>.odo/token; }

# FOLDER TOKEN: goes into the synced folder, which must have this token.
odo_enter() {
  [ -d "$1/.odo" ] || mkdir -p "$1/.odo" || exit
  cd "$1" || exit
  odo_first_line_is .odo/token "$2" || exit 90
}

# TOKEN. While files change, the token matches no index: whatever stops a sync half-way, the next is a full one.
odo_begin() {
  odo_token=$1
  odo_set_token "changing-$1"
}

# If another sync began meanwhile, neither index describes the result.
odo_commit() {
  odo_first_line_is .odo/token "changing-$odo_token" || { odo_set_token mixed; exit 90; }
  odo_set_token "$odo_token"
}

# FOLDER...: nothing is deleted or written through a link, which could lead out of the synced folder.
odo_clear_way() {
  for odo_file; do
    if [ -L "$odo_file" ] || [ -f "$odo_file" ]; then rm -f "$odo_file" || return; fi
  done
}

odo_is_file() { [ -f "$1" ] && [ ! -L "$1" ]; }
odo_is_folder() { [ -d "$1" ] && [ ! -L "$1" ]; }

# FILE OFFSET LENGTH: prints that part of a file.
odo_slice() {
  if [ "$odo_dd" ]; then $odo_dd if="$1" skip="$2" count="$3"; else tail -c "+$(($2 + 1))" "$1" | odo_take "$3"; fi
}

# STAGE FILE MODE TEXT: replaces a file. It starts only mv, unless the file is executable.
odo_edit() {
  odo_is_file "$2" || exit 91
  umask "$((7 - $3 / 100))$((7 - $3 / 10 % 10))$((7 - $3 % 10))"
  # A shell's printf does not say that the disk is full. The next method does.
  printf %s "$4" >"$1" || exit 91
  case $3 in *[1357]*) chmod "$3" "$1" || return ;; esac
  mv -f "$1" "$2"
}

# STAGE: deletes what earlier syncs have left, and this stage when the script ends.
odo_open_stage() {
  for odo_file in .odo/in-*; do [ ! -e "$odo_file" ] || rm -rf "$odo_file"; done
  odo_stage=$1
  trap 'rm -rf "$odo_stage"*' EXIT
}

# FROM TO REMOVE: moves a staged tree into a folder. Each file, and each folder that is new, arrives by one rename, so a
# program sees it whole or not at all. REMOVE is the option of rm for what is in the way, and $odo_mounts lists the
# mount points, as //./a//./b/c//. The entries to move are gathered behind the three arguments.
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
    if [ -L "$odo_to" ] || { [ -e "$odo_to" ] && ! { [ -f "$odo_to" ] && odo_is_file "$odo_from"; }; }; then
      rm "$3" "$odo_to" || return
    fi
    set -- "$@" "$odo_from"
    [ $# -lt 200 ] || { odo_move "$@" && set -- "$1" "$2" "$3"; } || return
  done
  [ $# = 3 ] || odo_move "$@"
}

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
