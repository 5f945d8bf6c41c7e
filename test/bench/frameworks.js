// Save → new answer on real frameworks: under `odo watch`, and in the framework's own loop in the same container.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseDocument } from 'yaml';
import { useTestImages } from '../frameworks/caches.js';
import { copyProject, FIRST_ANSWER, PROJECTS, withAnswer } from '../frameworks/projects.js';
import { httpGet } from '../support/network.js';
import { until } from './processes.js';
import { floor, ours, turnOffNetworkUse } from './tools.js';
import { withWorkspace } from './workspace.js';

const HAND_PORT = 9100;
const ENDED = 'the-server-has-ended';
const START_TIMEOUT_MS = 600_000;
const GIVE_UP_MS = 60_000;
/** Lets the other server finish what follows its answer, such as a JVM's compiling. */
const SETTLE_MS = 500;
/** The first saves are slower while caches fill. */
const WARM_UPS = 2;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

const DEVTOOLS = ['trigger-file=.reloadtrigger', 'poll-interval=100ms', 'quiet-period=20ms'].map(
  (setting) => `-Dspring.devtools.restart.${setting}`,
);

/**
 * The fastest loop that each framework offers by hand. `afterSave` is typed after each save, and `timerMs` is the
 * period at which the framework looks for changes.
 */
export const FRAMEWORKS = {
  vite: {
    start: `npm install --no-audit && npm run dev -- --host --port ${HAND_PORT}`,
    timerMs: 100,
    askEveryMs: 2,
  },
  django: {
    // The container's PYTHONPATH leads to odo's packages, which pip would take as installed.
    start:
      'unset PYTHONPATH; python3 -m venv ../venv && ../venv/bin/pip install -r requirements.txt && ' +
      `../venv/bin/python manage.py runserver 0.0.0.0:${HAND_PORT}`,
    timerMs: 1000,
    askEveryMs: 10,
  },
  'spring-boot': {
    start:
      'mvn -B -q dependency:build-classpath -Dmdep.outputFile=classpath spring-boot:run ' +
      `'-Dspring-boot.run.jvmArguments=-Dserver.port=${HAND_PORT} ${DEVTOOLS.join(' ')}'`,
    afterSave:
      'javac -J-XX:TieredStopAtLevel=1 -g -parameters -cp "target/classes:$(cat classpath)" -d target/classes ' +
      `${PROJECTS['spring-boot'].source} && touch target/classes/.reloadtrigger`,
    timerMs: 100,
    askEveryMs: 10,
  },
};

const quoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

async function startWatch(workspace, name) {
  copyProject(name, workspace.project);
  turnOffNetworkUse(workspace);
  await workspace.run([...ours.argv, 'create', '--project', workspace.namespace]);
  useTestImages(workspace.project);
  const devfile = parseDocument(fs.readFileSync(join(workspace.project, 'devfile.yaml'), 'utf8'));
  const container = devfile.getIn(['components', 0, 'container']);
  // The container holds two copies of the app.
  container.set('memoryLimit', '4Gi');
  workspace.write({ 'devfile.yaml': devfile.toString() });

  const watching = workspace.start([...ours.argv, 'watch']);
  await watching.waitFor(/Watching for changes/, 0, START_TIMEOUT_MS);
  const port = container.getIn(['endpoints', 0, 'targetPort']);
  return { tool: ours, process: watching, port, save: (files) => workspace.write(files) };
}

/** A second copy of the project, outside the synced folder. A save is one line typed into a shell that is open. */
async function startByHand(workspace, name, pod) {
  const { start, afterSave = ':' } = FRAMEWORKS[name];
  const copy = join(workspace.root, 'by-hand');
  copyProject(name, copy);
  const send = 'tar -c -C "$1" by-hand | kubectl exec -i "$2" -- tar -x --no-same-owner -C /tmp';
  await workspace.run(['sh', '-c', send, 'sh', workspace.root, pod]);
  const shell = workspace.start(['kubectl', 'exec', '-i', pod, '--', 'sh']);
  const type = (line) => shell.child.stdin.write(`${line}\n`);
  // Vite quits at the end of its input.
  type(`cd /tmp/by-hand; sleep 86400 | { ${start}; echo ${ENDED}; } &`);
  const save = (files) => {
    for (const [file, text] of Object.entries(files)) type(`printf %s ${quoted(text)} >${file}; ${afterSave}`);
  };
  return { tool: floor, process: shell, port: HAND_PORT, save };
}

export function frameworkSaves(name, options, record) {
  const { timerMs, askEveryMs } = FRAMEWORKS[name];
  return withWorkspace(async (workspace) => {
    await workspace.joinCluster();
    const watch = await startWatch(workspace, name);
    const [pod] = JSON.parse((await workspace.run(['kubectl', 'get', 'pods', '-o', 'json'])).output).items;

    async function awaitAnswer(side, answer, waiting) {
      const url = `http://${pod.status.podIP}:${side.port}${PROJECTS[name].path ?? '/'}`;
      async function hasAnswer() {
        if (side.process.output.includes(ENDED)) throw side.process.failure('has no server any more');
        return (await httpGet(url).catch(() => '')).includes(answer);
      }
      if (!(await until(hasAnswer, waiting))) throw side.process.failure(`did not give the answer "${answer}"`);
      side.answeredAt = performance.now();
    }
    const starting = { everyMs: 500, timeoutMs: START_TIMEOUT_MS };
    await awaitAnswer(watch, FIRST_ANSWER, starting);
    const byHand = await startByHand(workspace, name, pod.metadata.name);
    await awaitAnswer(byHand, FIRST_ANSWER, starting);

    const sides = [watch, byHand];
    const times = new Map(sides.map(({ tool }) => [tool, []]));
    for (let round = 0; round < WARM_UPS + options.frameworkSaves; round++) {
      // A server's timer starts anew when it restarts. Both sides save at the same point of its period, and the
      // points of all rounds cover the period evenly, so neither side is lucky.
      const phaseMs = ((round * GOLDEN_RATIO) % 1) * timerMs;
      for (const side of sides) {
        await delay(SETTLE_MS);
        await delay((phaseMs + timerMs - ((performance.now() - side.answeredAt) % timerMs)) % timerMs);
        const answer = randomBytes(8).toString('hex');
        const files = withAnswer(name, answer);
        const began = performance.now();
        side.save(files);
        await awaitAnswer(side, answer, { everyMs: askEveryMs, timeoutMs: GIVE_UP_MS });
        if (round >= WARM_UPS) times.get(side.tool).push(side.answeredAt - began);
      }
    }
    record(name, times);
  }, {});
}
