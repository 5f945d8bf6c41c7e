# The inspector is for the application, not for the npm that starts it. Set DEV_MODE to leave it to the image.
if [ -z "$DEV_MODE" ]; then
  cat >"$ODO_STATE_DIR/inspect.cjs" <<'SCRIPT'
if (!/\/(npm|npx|yarn|pnpm|nodemon)(-cli)?(\.c?js)?$/.test(process.argv[1] || '/npm')) {
  process.env.NODE_OPTIONS = process.env.NODE_OPTIONS.replace('--require ' + __filename, '');
  const inspector = require('inspector');
  if (!inspector.url()) inspector.open(Number(process.env.DEBUG_PORT || 5858), '127.0.0.1');
}
SCRIPT
  export NODE_OPTIONS="$NODE_OPTIONS --require $ODO_STATE_DIR/inspect.cjs"
fi
