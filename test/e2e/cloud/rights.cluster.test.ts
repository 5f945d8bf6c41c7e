import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox, type Sandbox } from '../../support/index.js';
import { ROOT } from '../../support/project.js';
import { deploying } from '../deploy/fixtures.js';
import { IDLE, names, withData } from '../objects/support.js';
import { grantOnly } from './roles.js';

const GROUPS = ['', 'apps', 'batch', 'networking.k8s.io'];

/** The table under "Rights" in the manual, as the rules of a Role. */
function listedRules() {
  const [, section] = /\n## Rights\n([^]*?)\n## /.exec(readFileSync(join(ROOT, 'docs/clusters.md'), 'utf8'));
  return [...section.matchAll(/^\| (`.*?) \| (.*?) \|/gm)].map(([, resources, verbs]) => ({
    apiGroups: GROUPS,
    resources: [...resources.matchAll(/`(.*?)`/g)].map(([, name]) => name),
    verbs: verbs.split(', '),
  }));
}

async function doctor(box: Sandbox) {
  // Without a container engine on the PATH, there is only the cluster to check.
  const { json } = await box.odo('doctor -o json', { env: { PATH: '' } });
  return Object.fromEntries(json.checks.map((check) => [check.name, check]));
}

function setLevels(box: Sandbox, enforce: string, warn: string) {
  const labels = Object.entries({ enforce, warn }).map(
    ([mode, level]) => `pod-security.kubernetes.io/${mode}=${level}`,
  );
  return box.kubectl(['label', '--overwrite', 'namespace', box.namespace, ...labels]);
}

test('the rights that the manual lists are enough in a restricted namespace', async () => {
  const box = await createSandbox();
  await grantOnly(box, listedRules());
  const { commands } = deploying([], [{ id: 'migrate', exec: { component: 'runtime', commandLine: 'echo $((6*7))' } }]);
  await box.writeApp({ ...IDLE, ...withData(), commands });

  expect(await doctor(box)).toMatchObject({
    project: { status: 'ok', message: expect.stringContaining('level restricted') },
    rights: { status: 'ok' },
  });
  expect((await box.ok('push')).stderr).toBe('');
  expect((await box.ok('deploy --dry-run')).stdout).toContain('runAsNonRoot: true');
  expect((await box.ok('deploy')).output).toContain('42');
  expect(await names(box, 'deployments')).toEqual(['sample-app']);
});

test('with those rights, the enforced level is told from the one that is only warned of', async () => {
  const box = await createSandbox();
  await grantOnly(box, listedRules());
  for (const [enforce, warn] of [
    ['baseline', 'restricted'],
    ['restricted', 'privileged'],
    ['privileged', 'restricted'],
  ]) {
    await setLevels(box, enforce, warn);
    expect((await doctor(box)).project.message).toContain(`level ${enforce}`);
  }
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test('doctor names no level that it has not found out', async () => {
  const box = await createSandbox();
  await grantOnly(box, [{ apiGroups: GROUPS, resources: ['pods', 'deployments'], verbs: ['get', 'list'] }]);
  expect(await doctor(box)).toMatchObject({
    project: { status: 'info', message: expect.stringContaining('cannot find out') },
    rights: { status: 'error', message: expect.stringContaining('on configmaps (for deploy)') },
  });
});
