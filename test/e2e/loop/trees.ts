import { createRequire } from 'node:module';
import { expect } from 'vitest';
import type { Project } from '../../support/index.js';

// One text for both sides: it runs here and, through `node -e`, in the container.
const DESCRIBE = `(root) => {
  const fs = require('fs');
  const tree = {};
  const walk = (folder) => {
    for (const name of fs.readdirSync(root + '/' + folder)) {
      if (name === '.odo' || name === 'lost+found') continue;
      const file = root + '/' + folder + name;
      const stats = fs.lstatSync(file);
      const mode = (stats.mode & 0o777).toString(8);
      if (stats.isSymbolicLink()) tree[folder + name] = 'link ' + fs.readlinkSync(file);
      else if (stats.isDirectory()) (tree[folder + name] = 'folder ' + mode), walk(folder + name + '/');
      else tree[folder + name] = 'file ' + mode + ' ' + require('crypto').hash('md5', fs.readFileSync(file));
    }
  };
  walk('');
  return tree;
}`;

export const localTree: (root: string) => Record<string, string> = new Function('require', `return ${DESCRIBE}`)(
  createRequire(import.meta.url),
);

export async function containerTree(project: Project, options = {}): Promise<Record<string, string>> {
  const script = `console.log(JSON.stringify((${DESCRIBE})(process.env.PROJECT_SOURCE)))`;
  return (await project.ok(['exec', '--', 'node', '-e', script], options)).json;
}

export async function expectSynced(project: Project) {
  expect(await containerTree(project)).toEqual(localTree(project.dir));
}

export function expectConverges(project: Project, options = {}) {
  return expect.poll(() => containerTree(project, options), { timeout: 90_000 }).toEqual(localTree(project.dir));
}

/** Runs a line of shell in the container's source folder, and returns its output. */
export async function inContainer(project: Project, line: string) {
  return (await project.ok(['exec', '--', 'sh', '-c', `cd "$PROJECT_SOURCE" && ${line}`])).stdout.trim();
}

/** Starts `odo watch`, and returns it with the URL of its first endpoint. */
export async function startWatch(project: Project, flags: string[] = [], options = {}) {
  const watch = project.start(['watch', ...flags], options);
  const [url] = await watch.waitFor(/http:\/\/localhost:\d+/);
  await watch.waitFor('Watching for changes');
  return { watch, url };
}

/** The line that ends each sync. One that takes over a second also prints progress lines, which must not count. */
export const syncsIn = (output: string) => output.match(/[✓✗] +Syncing files.*/g) ?? [];

export const execCommand = (id: string, commandLine: string, more: object = {}) => ({
  id,
  exec: { component: 'runtime', workingDir: '${PROJECT_SOURCE}', commandLine, ...more },
});
