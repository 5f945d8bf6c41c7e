// Random commands from two folders over two namespaces. No volume, component or local file may vanish unnamed.
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSandbox, type Project } from '../../support/index.js';
import { localTree } from '../loop/trees.js';
import { releaseCli } from '../releases/releases.js';
import { type Intent, OwnershipModel, snapshotOf } from './ownership-model.js';
import { IDLE } from './support.js';
import { addSecondPlace } from './two-places.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const ROUNDS = Number(process.env.MODEL_ROUNDS ?? 5);
/** The commit of a release to run instead of this checkout. */
const RELEASE = process.env.MODEL_RELEASE;

const NAMES = ['shop', 'store', 'market'];
const VOLUMES = ['data', 'cache'];
const COMMANDS = ['push', 'dev', 'rename', 'storage', 'pull', 'delete', 'switch', 'kill'] as const;

/** Each round has every command once, in a random order. `dice` are a step's further choices. */
function randomSteps() {
  const order = fc.shuffledSubarray([...COMMANDS], { minLength: COMMANDS.length });
  const commands = fc.sample(fc.noBias(order), { seed: SEED, numRuns: ROUNDS }).flat();
  const dice = fc.array(fc.nat(599), { minLength: 3, maxLength: 3 });
  const rolls = fc.sample(fc.noBias(dice), { seed: SEED, numRuns: commands.length });
  return commands.map((command, index) => ({ command, who: rolls[index][0] % 2, dice: rolls[index].slice(1) }));
}

const pick = <T>(items: readonly T[], roll: number) => items[roll % items.length];

test(`${ROUNDS * COMMANDS.length} random commands, seed ${SEED}`, { timeout: 180_000 + ROUNDS * 60_000 }, async () => {
  const box = await createSandbox({ admin: true, cli: RELEASE && (await releaseCli(RELEASE)) });
  const { namespaces, switchTo } = await addSecondPlace(box);
  const folders = [box.component('a'), box.component('b')];
  const model = new OwnershipModel();
  const filled = new Set<string>();
  const history: string[] = [];
  let current = namespaces[0];

  const toggle = () => switchTo((current = namespaces.find((namespace) => namespace !== current)));
  const declares = (folder: Project, volume: string) => folder.read('devfile.yaml').includes(`/projects/${volume}`);
  const inPod = (folder: Project, line: string) => folder.odo(['exec', '--', 'sh', '-c', `cd /projects && ${line}`]);
  const userFiles = () =>
    folders.map((folder) => {
      const { 'devfile.yaml': devfile, ...others } = localTree(folder.dir);
      return { ...others, hasDevfile: !!devfile };
    });

  /** Runs one command, and checks what it did to the cluster and to the folders. */
  async function check(folder: Project, label: string, told: Partial<Intent>, command: () => Promise<unknown>) {
    const intent = { folder: folder.dir, namespace: current, name: folder.name, ...told };
    history.push(`${'ab'[folders.indexOf(folder)]} as ${intent.name} in ${namespaces.indexOf(current)}: ${label}`);
    const files = userFiles();
    await command();
    expect(model.advance(intent, await snapshotOf(namespaces)), history.join('\n')).toEqual([]);
    expect(userFiles(), history.join('\n')).toEqual(files);
  }

  /** Each claim gets a file with its UID when it is first seen mounted, and must have it ever after. */
  async function checkData(folder: Project) {
    for (const [uid, { namespace, component, volume }] of model.things) {
      if (!volume || namespace !== current || component !== folder.name || !declares(folder, volume)) continue;
      const line = filled.has(uid) ? `cat ${volume}/uid` : `echo ${uid} | tee ${volume}/uid`;
      expect((await inPod(folder, line)).stdout.trim(), history.join('\n')).toBe(uid);
      filled.add(uid);
    }
  }

  async function push(folder: Project) {
    // The local folder at a mount point comes and goes.
    if (folder.exists('data')) folder.remove('data');
    else folder.write({ 'data/seed': 'seed' });
    await check(folder, 'push', { pushes: true }, () => folder.ok('push'));
    await checkData(folder);
  }

  async function startDev(folder: Project) {
    const session = folder.start('dev --random-ports');
    await session.waitFor('Watching for changes');
    return session;
  }

  const actions: Record<(typeof COMMANDS)[number], (folder: Project, dice: number[]) => Promise<unknown> | void> = {
    push,
    switch: toggle,
    dev: (folder, [switches]) =>
      check(folder, `dev${switches % 2 ? ', with a switch' : ''}`, { pushes: true, leavesDev: true }, async () => {
        const session = await startDev(folder);
        if (switches % 2) toggle();
        expect((await session.stop()).code).toBe(0);
      }),
    async rename(folder, [name, now]) {
      const others = NAMES.filter((each) => each !== folder.name);
      folder.name = pick(others, name);
      await check(folder, 'env set Name', {}, () => folder.ok(`env set Name ${folder.name} -f`));
      if (now % 3) await push(folder);
    },
    storage(folder, [roll]) {
      const volume = pick(VOLUMES, roll);
      const deletes = declares(folder, volume);
      const line = `storage ${deletes ? `delete ${volume} -f` : `create ${volume} --path /projects/${volume}`}`;
      return check(folder, line, { deletesVolume: deletes ? volume : undefined }, () => folder.ok(line));
    },
    pull: (folder) =>
      check(folder, 'pull', {}, async () => {
        const isRunning = (await inPod(folder, 'echo remote rows >db.sqlite3')).code === 0;
        const { stderr } = await folder.odo('pull db.sqlite3');
        if (isRunning) expect(stderr).toContain('Overwrite');
      }),
    delete(folder, [how, name]) {
      const named = how % 3 === 0 ? pick(NAMES, name) : '';
      const line = `delete ${named} -f -w`;
      return check(folder, line, { deletesComponent: named || folder.name }, () => folder.ok(line));
    },
    kill: (folder, [what, pause]) =>
      check(folder, `kill ${what % 3 ? `a push after ${150 + pause} ms` : 'dev'}`, { pushes: true }, async () => {
        const victim = what % 3 ? folder.start('push') : await startDev(folder);
        if (what % 3) await delay(150 + pause);
        await victim.stop('SIGKILL');
        // A request that was on its way may still take effect.
        await delay(200);
      }),
  };

  for (const folder of folders) {
    const volumeMounts = [{ name: 'data', path: '/projects/data' }];
    await folder.writeApp({
      ...IDLE,
      name: 'shop',
      port: 8080,
      container: { volumeMounts },
      components: [{ name: 'data', volume: {} }],
    });
    folder.write({ '.gitignore': '.odo\n*.sqlite3\n', 'db.sqlite3': `rows of ${folder.dir}` });
    await folder.ok('env set Name shop');
  }
  // Each folder makes the component in one namespace, so that the other has something to harm from the start.
  for (const folder of folders) {
    await push(folder);
    toggle();
  }
  for (const { command, who, dice } of randomSteps()) await actions[command](folders[who], dice);
  if (process.env.MODEL_ROUNDS) console.log(`${history.length} commands were checked.`);
});
