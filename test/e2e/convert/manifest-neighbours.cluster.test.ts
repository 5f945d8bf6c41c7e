import { describe, expect, test } from 'vitest';
import { testRegistry, useSandbox } from '../../support/index.js';
import { configMap } from '../deploy/fixtures.js';
import { claim } from './manifest-fixtures.js';
import { applyAll, asYaml, claimSpec, service, workload } from './workloads.js';

const LABELS = { app: 'shop' };

const app = (container = {}) =>
  workload('Deployment', 'shop', {
    labels: LABELS,
    container: { command: ['node', 'server.js'], workingDir: '/srv/orders', ...container },
  });

describe('manifests with faults, in a project that others use too', () => {
  const box = useSandbox({ name: 'shop' });

  test('create says when the manifests and the Dockerfile have different ports', async () => {
    const other = box.component('other');
    const Dockerfile = 'FROM node:22\nWORKDIR /app\nCOPY . .\nEXPOSE 3000\nCMD ["node", "server.js"]\n';
    other.write({ Dockerfile, 'server.js': '', 'app.yaml': asYaml([app()]) });
    expect((await other.ok('create --from app.yaml')).stderr).toMatch(
      /app\.yaml:\d+:\d+: Deployment "shop" has the port 8080, but the Dockerfile exposes 3000/,
    );
  });

  test('a push names the line that the cluster refuses, and no secret value', async () => {
    await applyAll(box, [claim('older-db-0')]);
    box.port = 8080;
    box.setMessage('hello');
    const env = [{ name: 'MODE', valueFrom: { configMapKeyRef: { name: 'settings', key: 'mode' } } }];
    box.write({ 'k8s/app.yaml': asYaml([app({ env }), service('shop', LABELS)]) });
    await box.ok('create --from k8s');

    const start = (kind) => `apiVersion: v1\nkind: ${kind}\nmetadata: { name: x }\n`;
    const cases = [
      [
        `${start('ConfigMap')}data:\n  PORT: 8080\n`,
        /x\.yaml:5:9: ConfigMap "x" is not valid at \.data\.PORT: expected string\.[^]*in quotes/,
      ],
      [`${start('Secret')}data:\n  pin: 13579\n`, /x\.yaml:5:8: Secret "x" is not valid at \.data\.pin/],
      [
        `${start('Service')}spec:\n  port: 80\n`,
        /x\.yaml:5:\d+: Service "x" is not valid at \.spec\.port: field not declared/,
      ],
      [`${start('Service')}spec:\n  ports:\n    - port: 99999\n`, /x\.yaml:6:\d+: .*between 1 and 65535/],
    ] as const;
    for (const [text, message] of cases) {
      box.write({ 'k8s/x.yaml': text });
      const { code, output } = await box.odo('push');
      expect.soft([code, output]).toEqual([1, expect.stringMatching(message)]);
      expect.soft(output).not.toMatch(/13579|Try again/);
    }
    box.remove('k8s/x.yaml');
  });

  test("a push tells of others' objects and traffic, and of workloads that do not run", async () => {
    await applyAll(box, [configMap('settings', { mode: 'theirs' }), service('live', LABELS)]);
    const db = workload('StatefulSet', 'db', {
      labels: { app: 'db' },
      container: { image: `${testRegistry()}/absent` },
      spec: { volumeClaimTemplates: ['data', 'older'].map((name) => ({ metadata: { name }, spec: claimSpec })) },
    });
    const tooPrivileged = (kind, name) =>
      workload(kind, name, { labels: { app: name }, container: { securityContext: {} } });
    const others = [db, tooPrivileged('Deployment', 'cache'), tooPrivileged('StatefulSet', 'queue')];
    box.write({ 'k8s/others.yaml': asYaml([configMap('settings', { mode: 'mine' }), ...others]) });

    const first = await box.ok('push --replace');
    expect(first.stderr).toContain('odo did not make these, so they are used as they are: ConfigMap "settings".');
    expect(first.stderr).toContain('so it also gets the traffic of Service "live".');
    expect(first.output).toContain('deployment/shop is not on the cluster, so --replace has nothing to scale down');
    expect((await box.ok('describe')).stdout).toContain('MODE (from ConfigMap "settings")');

    // A push looks once, so it may come before the failure.
    await expect.poll(() => box.kubectl('get pod db-0'), { timeout: 60_000 }).toMatch(/ErrImagePull|BackOff/);
    box.write({ 'k8s/more.yaml': asYaml([configMap('more')]) });
    const { stderr } = await box.ok('push');
    expect(stderr).toMatch(/StatefulSet "db" does not run\. The image .* cannot be pulled/);
    expect(stderr).toMatch(/Deployment "cache" does not run\. The cluster refused to create the pod.*PodSecurity/);
    expect(stderr).toMatch(/StatefulSet "queue" does not run\. The cluster refused to create the pod.*PodSecurity/);
  });

  test("delete leaves others' objects, and of a StatefulSet's claims those that were there before it", async () => {
    const { output } = await box.ok('delete --force');
    expect(output).toContain('The data of StatefulSet "db" stays; `kubectl delete pvc older-db-0 --namespace');
    await expect.poll(() => box.kubectl('get pvc -o name')).toBe('persistentvolumeclaim/older-db-0\n');
    expect((await box.kubectlJson('get configmap settings')).data).toEqual({ mode: 'theirs' });
    expect(await box.kubectl('get services -o name')).toBe('service/live\n');
  });
});
