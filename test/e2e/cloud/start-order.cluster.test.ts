import { describe, test } from 'vitest';
import { useSandbox, type Sandbox } from '../../support/index.js';
import { deploying, deployment, documents, MANIFEST, PORT, SERVE, service } from '../deploy/fixtures.js';
import { objects } from '../objects/support.js';

const runs = (line) => ({ image: 'busybox', command: ['sh', '-c', line] });

/** Deploys an app that runs this script, and a database that takes 5 s to start. */
async function deployWithDatabase(box: Sandbox, script: string) {
  await box.writeApp(deploying([MANIFEST]));
  const database = [deployment('db', runs(`sleep 5; ${SERVE}`)), service('db')];
  box.write({ 'deploy.yaml': documents(deployment('web', runs(script)), ...database) });
  return box.odo('deploy');
}

describe.concurrent('an app that exits while its database starts', () => {
  const [patient, broken] = [useSandbox({ level: 'baseline' }), useSandbox({ level: 'baseline' })];

  test('is waited for', async ({ expect }) => {
    const script = `timeout 1 wget -q -O- http://db:${PORT}/tmp/greeting || exit 1; ${SERVE}`;
    expect(await deployWithDatabase(patient, script)).toMatchObject({ code: 0 });
    const web = (await objects(patient, 'pods')).find(({ metadata }) => metadata.labels.app === 'web');
    expect(web.status.containerStatuses[0].restartCount).toBeGreaterThan(1);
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

  /** The database takes longer than the Job's own retry. */
  async function migrate(box: Sandbox, commandLine: string) {
    const { components, commands } = deploying(
      [MANIFEST],
      [{ id: 'migrate', exec: { component: 'runtime', commandLine } }],
    );
    await box.writeApp({ image: 'busybox', components, commands });
    box.write({ 'deploy.yaml': documents(deployment('db', runs(`sleep 25; ${SERVE}`)), service('db')) });
    return box.odo('deploy');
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
