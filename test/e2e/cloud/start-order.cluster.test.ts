import { describe, test } from 'vitest';
import { useSandbox, type Sandbox } from '../../support/index.js';
import { deploying, deployment, documents, MANIFEST, PORT, SERVE, service } from '../deploy/fixtures.js';
import { objects } from '../objects/support.js';

/** Deploys an app that runs this script, and a database that takes 5 s to start. */
async function deployWithDatabase(box: Sandbox, script: string) {
  const runs = (line) => ({ image: 'busybox', command: ['sh', '-c', line] });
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
