import { describe, test, vi } from 'vitest';
import { useSandbox, type Sandbox } from '../../support/index.js';
import { deploying, deployment, documents, MANIFEST, PORT, SERVE, service } from '../deploy/fixtures.js';
import { objects } from '../objects/support.js';

const runs = (line) => ({ image: 'busybox', command: ['sh', '-c', line] });

const PATIENCE = { timeout: 120_000, interval: 200 };
/** It starts when the test lets it, so the order of events does not depend on the machine's load. */
const DATABASE = [deployment('db', runs(`until [ -e /tmp/start ]; do sleep 0.2; done; ${SERVE}`)), service('db')];

const startDatabase = (box: Sandbox) =>
  vi.waitFor(() => box.kubectl('exec deployment/db -- touch /tmp/start'), PATIENCE);

async function appStatus(box: Sandbox) {
  const pod = (await objects(box, 'pods')).find(({ metadata }) => metadata.labels.app === 'web');
  return pod?.status.containerStatuses?.[0];
}

/** Deploys an app that runs this script, and a database that starts once the app has crashed twice. */
async function deployWithDatabase(box: Sandbox, script: string) {
  await box.writeApp(deploying([MANIFEST]));
  box.write({ 'deploy.yaml': documents(deployment('web', runs(script)), ...DATABASE) });
  const deploy = box.start('deploy');
  await vi.waitUntil(async () => {
    const { restartCount, state } = (await appStatus(box)) ?? {};
    return restartCount > 0 && (state.terminated || state.waiting?.reason === 'CrashLoopBackOff');
  }, PATIENCE);
  await startDatabase(box);
  return deploy.exited;
}

describe.concurrent('an app that exits while its database starts', () => {
  const [patient, broken] = [useSandbox({ level: 'baseline' }), useSandbox({ level: 'baseline' })];

  test('is waited for', async ({ expect }) => {
    const script = `timeout 1 wget -q -O- http://db:${PORT}/tmp/greeting || exit 1; ${SERVE}`;
    expect(await deployWithDatabase(patient, script)).toMatchObject({ code: 0 });
    expect((await appStatus(patient)).restartCount).toBeGreaterThan(1);
  });

  test('fails the deploy if it also exits once that is up', async ({ expect }) => {
    const { stderr } = await deployWithDatabase(broken, 'echo bad password; exit 3');
    expect(stderr).toMatch(/Deployment "web" failed: .*exit status 3\.\n[^]*bad password/);
    const db = (await objects(broken, 'deployments')).find(({ metadata }) => metadata.name === 'db');
    expect(db.status.readyReplicas).toBe(1);
  });
});

describe.concurrent('an exec step that fails while the database of an earlier step starts', () => {
  const [patient, broken] = [useSandbox({ level: 'baseline' }), useSandbox({ level: 'baseline' })];

  /** The database starts only after the Job's own retry has failed. */
  async function migrate(box: Sandbox, commandLine: string) {
    const { components, commands } = deploying(
      [MANIFEST],
      [{ id: 'migrate', exec: { component: 'runtime', commandLine } }],
    );
    await box.writeApp({ image: 'busybox', components, commands });
    box.write({ 'deploy.yaml': documents(...DATABASE) });
    const deploy = box.start('deploy');
    await deploy.waitFor(/failed while "db-.*" was starting/);
    await startDatabase(box);
    return deploy.exited;
  }

  test('runs again once that is up', async ({ expect }) => {
    const { code, output } = await migrate(
      patient,
      `timeout 1 wget -q -O- http://db:${PORT}/tmp/greeting && echo $((6*7))`,
    );
    expect(output).toMatch(/failed while "db-.*" was starting[^]*\b42\n/);
    expect(code).toBe(0);
  });

  test('fails the deploy if it fails then too', async ({ expect }) => {
    const { code, stderr } = await migrate(broken, 'echo no such table; exit 4');
    expect(stderr).toMatch(/failed: exit status 4\.[^]*no such table/);
    expect(code).toBe(1);
  });
});
