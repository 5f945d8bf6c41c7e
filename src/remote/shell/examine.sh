# Prints the type and mode, and the SHA-1, of what is at some paths: two lines of a hexadecimal number and a name.
# $0 is the SHA-1 program and $1 one of the last two functions. Only files are read, as a named pipe would block.

odo_modes() {
  if stat -c %f / >/dev/null; then stat -c '%f %n' "$@"; else stat -f '%Xp %N' "$@"; fi
}

odo_is_file() { [ -f "$1" ] && [ ! -L "$1" ]; }

# PATH...: starts a few programs for all of them.
odo_by_name() {
  odo_modes "$@"
  for odo_path; do odo_is_file "$odo_path" && printf '%s\0' "$odo_path"; done | xargs -0 "$0"
}

# NUMBER:PATH...: for links, and for names that programs do not print as they are. The number stands for the name.
odo_by_number() {
  for odo_item; do
    odo_path=${odo_item#*:} odo_sum=
    odo_mode=$(odo_modes "$odo_path")
    [ ! -L "$odo_path" ] || odo_sum=$(readlink -n "$odo_path" | "$0")
    ! odo_is_file "$odo_path" || odo_sum=$("$0" <"$odo_path")
    printf '%s %s\n' "${odo_mode%% *}" "${odo_item%%:*}" "${odo_sum%% *}" "${odo_item%%:*}"
  done
}

"$@"
