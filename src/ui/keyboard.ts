import { fstatSync } from 'node:fs';
import { statFields } from '../base/process.js';
import { SYSTEM } from '../base/system.js';
import { isInteractive } from './output.js';

const CTRL_C = '\x03';
/** Linux's device number of `/dev/tty`, which stands for the controlling terminal. */
const DEV_TTY = 5 << 8;

/** How this process stands to the terminal on its standard input. `foreign`: it is not its controlling terminal. */
type Standing = 'foreground' | 'background' | 'foreign';

async function standing(): Promise<Standing> {
  if (SYSTEM.isWindows) return 'foreign';
  if (SYSTEM.hasProc) {
    const [, , group, , terminal, foregroundGroup] = statFields(process.pid);
    if (Number(terminal) !== fstatSync(0).rdev && fstatSync(0).rdev !== DEV_TTY) return 'foreign';
    return group === foregroundGroup ? 'foreground' : 'background';
  }
  const { runProgram } = await import('../base/program.js');
  const listed = await runProgram(['ps', '-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)]).catch(
    () => undefined,
  );
  const [group, foregroundGroup] = listed?.stdout.trim().split(/\s+/) ?? [];
  if (Number(foregroundGroup) <= 0) return 'foreign';
  return group && group === foregroundGroup ? 'foreground' : 'background';
}

export interface Keyboard {
  /** Passes on what is typed, as it is typed, until the signal fires. */
  listen(onKeys: (keys: string) => void, signal: AbortSignal): void;
}

/** The terminal on standard input, wherever the output goes. A background job gets none: reading would stop it. */
export async function findKeyboard(): Promise<Keyboard | undefined> {
  const { stdin } = process;
  if (!stdin.isTTY) return undefined;
  const place = await standing();
  if (place === 'background') return undefined;
  // A raw terminal sends no signal by itself. In a pipeline or a script, the other programs expect theirs too.
  const interrupted = place === 'foreground' && !isInteractive() ? 0 : process.pid;
  return {
    listen(onKeys, signal) {
      if (signal.aborted) return;
      const onData = (keys: Buffer): void =>
        keys.includes(CTRL_C) ? void process.kill(interrupted, 'SIGINT') : onKeys(keys.toString());
      // Reading and changing the mode both fail once the terminal has closed, which must not cut the clean-up short.
      stdin.on('error', () => undefined);
      // A prompt leaves the input paused, and a listener does not undo that.
      stdin.setRawMode(true).on('data', onData).resume();
      signal.addEventListener('abort', () => stdin.off('data', onData).pause().setRawMode(false));
    },
  };
}
