import { constants } from 'node:os';
import { findProgram } from '../base/launch.js';
import { startProgram } from '../base/program.js';
import { formatFailure } from '../ui/failure.js';
import { isInteractive, stderr } from '../ui/output.js';

/** For `odo a b`, `odo-a-b` and then `odo-a` on PATH. A dash inside a word becomes `_`. */
function findPlugin(argv: string[]): { program: string; args: string[] } | undefined {
  const firstOther = argv.findIndex((word) => !/^\w[\w.-]*$/.test(word));
  const words = firstOther < 0 ? argv : argv.slice(0, firstOther);
  for (let count = words.length; count > 0; count--) {
    const name = ['odo', ...words.slice(0, count).map((word) => word.replaceAll('-', '_'))].join('-');
    const program = findProgram(name);
    if (program) return { program, args: argv.slice(count) };
  }
  return undefined;
}

/** The plug-in's exit code, or nothing if there is no such plug-in. */
export async function runPlugin(argv: string[]): Promise<number | undefined> {
  const plugin = findPlugin(argv);
  if (!plugin) return undefined;
  const child = startProgram([plugin.program, ...plugin.args], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    // A terminal sends Ctrl-C to the plug-in itself.
    process.on(signal, () => (signal === 'SIGINT' && isInteractive()) || child.kill(signal));
  }
  return new Promise((resolve) => {
    child.on('exit', (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)));
    child.on('error', (error) => {
      stderr.line(formatFailure(stderr, error));
      resolve(1);
    });
  });
}
