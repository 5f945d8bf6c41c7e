// What the container engines and `local` leave on this machine.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const entries = (folder: string) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);
const children = (folder: string) => entries(folder).map((name) => join(folder, name));

/** The folders of the platform's pods, in every namespace. */
function podFolders(home: string, platform: string) {
  return children(join(home, '.odo/platforms', platform)).flatMap((namespace) => children(join(namespace, 'pods')));
}

export function podRecords(home: string, platform: string) {
  return podFolders(home, platform)
    .map((folder) => join(folder, 'pod.json'))
    .filter((file) => fs.existsSync(file))
    .map((file) => JSON.parse(fs.readFileSync(file, 'utf8')));
}

const ENGINE_UNDER_TEST = process.env.TEST_PLATFORM === 'docker' ? 'docker' : 'podman';

async function call(program: string, ...args: string[]) {
  return (await promisify(execFile)(program, args)).stdout;
}

export const podman = (...args: string[]) => call('podman', ...args);

/** Docker in the project `docker`, and Podman in the others. */
export const engine = (...args: string[]) => call(ENGINE_UNDER_TEST, ...args);

const VANISHED = /not known|no such (container|volume|network)/;
const LISTING_TRIES = 5;

/** For a command that goes through all of the engine's store. Podman fails if another test removes something meanwhile. */
export async function acrossEngine(...args: string[]) {
  for (let tries = 1; ; tries++) {
    try {
      return await engine(...args);
    } catch (error) {
      if (tries === LISTING_TRIES || !VANISHED.test(error.stderr)) throw error;
    }
  }
}

/** The containers, volumes and networks that odo made for this home folder. */
export async function engineResources(home: string) {
  const filter = `--filter=label=odo.dev/home=${join(home, '.odo')}`;
  const list = async (...verb) => (await acrossEngine(...verb, '--quiet', filter)).split('\n').filter(Boolean);
  const [containers, volumes, networks] = await Promise.all([
    list('ps', '--all'),
    list('volume', 'ls'),
    list('network', 'ls'),
  ]);
  return { containers, volumes, networks };
}

export async function removeContainers(containers: string[], graceSeconds = 0) {
  if (containers.length === 0) return;
  if (ENGINE_UNDER_TEST === 'docker') await engine('stop', `--time=${graceSeconds}`, ...containers);
  const options = ENGINE_UNDER_TEST === 'podman' ? ['--ignore', '--depend', `--time=${graceSeconds}`] : [];
  await engine('rm', '--force', '--volumes', ...options, ...containers);
}

export async function removeEngineResources(home: string) {
  if (!fs.existsSync(join(home, '.odo/platforms', ENGINE_UNDER_TEST))) return;
  const { containers, volumes, networks } = await engineResources(home);
  await removeContainers(containers);
  const secrets = podRecords(home, 'podman').flatMap((pod) => pod.secrets ?? []);
  if (secrets.length) await podman('secret', 'rm', ...secrets).catch(() => {});
  if (volumes.length) await engine('volume', 'rm', '--force', ...volumes);
  if (networks.length) await engine('network', 'rm', '--force', ...networks);
}

/** The processes of this home folder's `local` pods, known by a variable that each inherits. */
export async function localProcesses(home: string) {
  const mark = `ODO_LOCAL_CONTAINER=${home}/`;
  if (process.platform !== 'linux') {
    const { stdout } = await promisify(execFile)('ps', ['-axEww', '-o', 'pid=,command='], { maxBuffer: 1 << 26 });
    return stdout.split('\n').flatMap((line) => (line.includes(mark) ? [parseInt(line)] : []));
  }
  const isMarked = (pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/environ`, 'utf8').includes(mark);
    } catch {
      return false;
    }
  };
  return entries('/proc')
    .filter((name) => /^\d+$/.test(name) && isMarked(name))
    .map(Number);
}

export async function endLocalProcesses(home: string) {
  if (!fs.existsSync(join(home, '.odo/platforms/local'))) return;
  for (let pids; (pids = await localProcesses(home)).length;) {
    for (const pid of pids) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has just ended.
      }
    }
  }
}
