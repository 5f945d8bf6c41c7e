import { expect } from 'vitest';
import { podman } from '../support/hosted.js';
import { createSandbox, httpGet, type Program, type Sandbox } from '../support/index.js';
import { moveCaches, useTestImages } from './caches.js';
import { frameworkEnvironment, SHARED_CACHES } from './environment.js';
import { copyProject, PROJECTS } from './projects.js';

const START_TIMEOUT_MS = 600_000;

/** One of the projects in a sandbox, after `odo create`. */
export class App {
  /** The running `odo watch`, and the address at which it offers the app. */
  watching!: Program;
  link!: string;

  constructor(
    readonly name: string,
    readonly box: Sandbox,
  ) {}

  get project() {
    return PROJECTS[this.name];
  }

  async watchAsJson(flags = '') {
    this.watching = this.box.start(`watch -o json ${flags}`);
    await this.watching.waitFor(/"watching".*\n/, START_TIMEOUT_MS);
    this.link = this.events('portForwarding').find(({ isDebug }) => !isDebug).url;
  }

  async watch() {
    this.watching = this.box.start('watch');
    this.link = (await this.watching.waitFor(/Forwarding from .* (http:\S+)\n/, START_TIMEOUT_MS))[1];
    await this.watching.waitFor('Watching for changes', START_TIMEOUT_MS);
  }

  /** The payloads of the events of one kind that `watchAsJson` has printed. */
  events(kind: string) {
    const lines = this.watching.stdout.split('\n').slice(0, -1);
    return lines.flatMap((line) => JSON.parse(line)[kind] ?? []);
  }

  /** A first request may have to wait while the framework compiles the page. */
  ask(path = this.project.path ?? '/') {
    return httpGet(new URL(path, this.link), { timeout: 120_000 });
  }

  /** Waits for the answer. A failure shows what odo and the app have printed. */
  async answers(text: string, ask = () => this.ask()) {
    try {
      await expect.poll(ask).toContain(text);
    } catch (cause) {
      const { output } = await this.box.odo('log');
      const printed = `odo watch:\n${this.watching.text.slice(-4000)}\n\nodo log:\n${output.slice(-4000)}`;
      throw new Error(`${this.name} did not answer "${text}".\n\n${printed}`, { cause });
    }
  }

  /** Runs a shell line among the container's sources, and returns its output. */
  async inContainer(line: string) {
    return (await this.box.ok(['exec', '--', 'sh', '-c', `cd "$PROJECT_SOURCE" && ${line}`])).stdout;
  }
}

export async function createApp(name: string, platform: 'local' | 'cluster') {
  const env = platform === 'local' ? frameworkEnvironment() : {};
  const box = await createSandbox({ name: `${name}-app`, platform, env });
  copyProject(name, box.dir);
  await makeLockFile(box, PROJECTS[name].lock);
  await box.spawn(['git', 'init', '--quiet']).succeeded();
  await box.ok('create');
  if (platform === 'cluster') useTestImages(box.dir);
  else moveCaches(box.dir, SHARED_CACHES);
  return new App(name, box);
}

/** For the cluster it is made in the pod's image, so that it names only versions that the image holds. */
async function makeLockFile(box: Sandbox, lock?: { file: string; madeBy: string }) {
  if (!lock) return;
  if (box.platform === 'local') await box.spawn(lock.madeBy.split(' '), { stdin: '' }).succeeded();
  else {
    const image = `localhost/odo-test/ubi9/${box.exists('go.mod') ? 'go-toolset' : 'nodejs-22'}:frameworks`;
    const options = ['--rm', '--pull=never', '--network=none', '--user=0', `--volume=${box.dir}:/work`, '-w=/work'];
    await podman('run', ...options, image, ...lock.madeBy.split(' '));
  }
  expect(box.exists(lock.file)).toBe(true);
}
