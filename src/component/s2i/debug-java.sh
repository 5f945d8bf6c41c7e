# Older builders read JAVA_OPTIONS, newer ones JAVA_OPTS.
if [ "$DEBUG_MODE" != false ] && [ -z "$JAVA_DEBUG" ]; then
  agent=-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:${DEBUG_PORT:-5858}
  export JAVA_OPTS="${JAVA_OPTS:-$JAVA_OPTIONS} $agent"
  export JAVA_OPTIONS="$JAVA_OPTS"
fi
