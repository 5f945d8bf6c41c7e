import { beforeAll, expect, test } from 'vitest';
import { admin, useSandbox } from '../../support/index.js';
import { deploying } from '../deploy/fixtures.js';
import { IDLE, names } from '../objects/support.js';

const box = useSandbox({ level: 'baseline' });

/** Puts a container that never ends first in every pod, as Linkerd does, and Istio when it holds the app back. */
beforeAll(async () => {
  const command = `["sh", "-c", "echo proxy speaking; trap exit TERM; sleep 3600 & wait"]`;
  const proxy = `Object.spec.containers{name: "proxy", image: "busybox", command: ${command}}`;
  const policy = {
    matchConstraints: {
      namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': box.namespace } },
      resourceRules: [{ apiGroups: [''], apiVersions: ['v1'], operations: ['CREATE'], resources: ['pods'] }],
    },
    reinvocationPolicy: 'Never',
    mutations: [
      {
        patchType: 'JSONPatch',
        jsonPatch: { expression: `[JSONPatch{op: "add", path: "/spec/containers/0", value: ${proxy}}]` },
      },
    ],
  };
  const specs = { mutatingadmissionpolicies: policy, mutatingadmissionpolicybindings: { policyName: box.namespace } };
  for (const [resource, spec] of Object.entries(specs)) {
    const path = `/apis/admissionregistration.k8s.io/v1/${resource}`;
    await admin.request('POST', path, { metadata: { name: box.namespace }, spec });
    box.defer(() => admin.request('DELETE', `${path}/${box.namespace}`));
  }
  const tryPod = () => box.kubectl('run probe --image=busybox --dry-run=server -o json');
  while (!(await tryPod()).includes('proxy speaking'));
});

function writeStep(commandLine: string) {
  const { commands } = deploying([], [{ id: 'migrate', exec: { component: 'runtime', commandLine } }]);
  return box.writeApp({ ...IDLE, commands });
}

test("an exec step ends when its own container does, and shows that container's log", async () => {
  await writeStep('echo "migrated $((6 * 7))"');
  const { output } = await box.ok('deploy');
  expect(output).toContain('migrated 42');
  expect(output).not.toContain('proxy speaking');
  await expect.poll(() => names(box, 'pods')).toEqual([]);
});

test('a step that fails is tried once more, and then fails the deploy', async () => {
  await writeStep('echo no such table; exit 4');
  const { code, stderr } = await box.odo('deploy');
  expect(code).toBe(1);
  expect(stderr).toMatch(/failed: exit status 4\.[^]*no such table/);
  const { items } = await box.kubectlJson('get events --field-selector reason=SuccessfulCreate');
  const lastJob = items.at(-1).involvedObject.uid;
  expect(items.filter(({ involvedObject }) => involvedObject.uid === lastJob)).toHaveLength(2);
});

test("push, exec and logs use the devfile's container", async () => {
  await box.writeApp();
  await box.ok('push');
  expect((await box.ok('exec -- ls')).stdout).toContain('server.js');
  expect((await box.ok('log')).stdout).toContain('listening: hello');
});
