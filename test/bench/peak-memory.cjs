// Preloaded into the CLI: prints the most memory that it ever had.
process.on('exit', () => {
  const fs = process.getBuiltinModule('node:fs');
  fs.writeSync(2, `\n${/^VmHWM.*/m.exec(fs.readFileSync('/proc/self/status', 'utf8'))}\n`);
});
