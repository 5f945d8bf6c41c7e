# The project's own script, else the builder's.
script() {
  own=$PROJECT_SOURCE/.s2i/bin/$1
  if [ -f "$own" ]; then chmod +x "$own" 2>/dev/null; echo "$own"; else echo "$scripts/$1"; fi
}

# The component's own variables win over those of .s2i/environment.
if [ -f "$PROJECT_SOURCE/.s2i/environment" ]; then
  lines=$(tr -d '\000\r' <"$PROJECT_SOURCE/.s2i/environment")
  while read -r line; do
    line=${line#"${line%%[A-Za-z_#]*}"}
    name=${line%%=*}
    case $name in '' | "$line" | *[!A-Za-z0-9_]*) continue ;; esac
    case " $own_variables " in *" $name "*) ;; *) export "$name=${line#*=}" ;; esac
  done <<LINES
$lines
LINES
fi
