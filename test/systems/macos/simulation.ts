// macOS cannot run here, so this gives odo the parts of it that `local` depends on. See docs/testing.md.
import * as fs from 'node:fs';
import { join } from 'node:path';

const STAND_INS = join(import.meta.dirname, 'bin');
/** Programs of Debian that come from the same sources as those of macOS, under the names that they have there. */
const SAME_ORIGIN = { sh: 'bash', tar: 'bsdtar', awk: 'original-awk' };
const MISSING = ['setsid', 'sha1sum', 'sha256sum', 'md5sum', 'timeout', 'flock', 'tac', 'nproc', 'stdbuf'];

/** Fills a folder with links that will be `/usr/bin`. The machine's own will be at `/run/linux/bin`. */
function linkPrograms(folder: string) {
  const installed = fs.readdirSync('/usr/bin');
  const lacking = [...Object.values(SAME_ORIGIN), 'shasum', 'lsof'].filter((name) => !installed.includes(name));
  if (lacking.length > 0) throw new Error(`Run test/systems/install: this machine lacks ${lacking.join(', ')}.`);
  const targets = new Map(installed.map((name) => [name, `/run/linux/bin/${name}`]));
  for (const name of installed) {
    // A relative link would lead elsewhere from the folder's new place.
    if (fs.lstatSync(`/usr/bin/${name}`).isSymbolicLink()) targets.set(name, fs.readlinkSync(`/usr/bin/${name}`));
  }
  for (const [name, debianName] of Object.entries(SAME_ORIGIN)) targets.set(name, `/run/linux/bin/${debianName}`);
  for (const file of fs.readdirSync(STAND_INS)) targets.set(file.replace(/\.cjs$/, ''), join(STAND_INS, file));
  for (const name of MISSING) targets.delete(name);
  fs.mkdirSync(folder);
  for (const [name, target] of targets) fs.symlinkSync(target, join(folder, name));
}

/** The words that start Node.js as on macOS. It needs root, for a mount namespace. */
export function nodeAsOnMacos(scratch: string) {
  const programs = join(scratch, 'macos-programs');
  linkPrograms(programs);
  const enter = ['unshare', '--mount', '--propagation=private', join(import.meta.dirname, 'enter'), programs];
  return [...enter, process.execPath, '--require', join(import.meta.dirname, 'as-darwin.cjs')];
}
