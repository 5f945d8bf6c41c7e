// `npm start`: the nodejs starter in a scratch folder, run on this machine and watched until Ctrl-C.
// Arguments, such as `--port 8000`, go to `odo create`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CLI = join(import.meta.dirname, '../bin/odo.cjs');
const scratch = fs.mkdtempSync(join(tmpdir(), 'odo-demo-'));
const project = join(scratch, 'demo');
// With a home folder of its own, the demo leaves nothing in ~/.odo.
const env = { ...process.env, CUSTOM_HOMEDIR: scratch, ODO_PLATFORM: 'local' };
let running;
let interrupted = false;

async function odo(...args) {
  console.log(`\n$ odo ${args.join(' ')}`);
  running = spawn(process.execPath, [CLI, ...args], { cwd: project, env, stdio: 'inherit' });
  const [code] = await once(running, 'exit');
  if (code !== 0 && !interrupted) process.exitCode = 1;
  return code === 0 && !interrupted;
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    // A terminal sends Ctrl-C to odo too, and npm passes it on to us once more.
    if (!interrupted && !(signal === 'SIGINT' && process.stdin.isTTY)) running?.kill('SIGINT');
    interrupted = true;
  });
}

fs.mkdirSync(project);
if (await odo('create', 'nodejs', 'demo', '--starter', ...process.argv.slice(2))) {
  console.log(`\nOpen the URL that follows, then edit and save ${join(project, 'server.js')}. Ctrl-C ends the demo.`);
  await odo('watch');
  await odo('delete', '--force');
}
fs.rmSync(scratch, { recursive: true, force: true });
