import { text } from 'node:stream/consumers';
import { vi } from 'vitest';
import { TYPES } from '../../src/kube/object.js';
import { openEngine } from '../../src/platform/engine/open.js';
import { openLocal } from '../../src/platform/local/open.js';
import type { Sandbox } from './sandbox.js';

/** The sandbox's engine or `local` platform itself, for what no devfile can ask of it. */
export function openHosted(box: Sandbox, namespace = 'default') {
  vi.stubEnv('CUSTOM_HOMEDIR', box.home);
  const platform = box.platform === 'local' ? openLocal(namespace) : openEngine(box.platform, namespace);
  box.defer(() => platform.close());

  async function run(pod, script: string, container = pod.containers[0].name) {
    const stream = await platform.exec({ pod, container }, ['sh', '-c', script]);
    stream.stdin.end();
    const [stdout, stderr, code] = await Promise.all([text(stream.stdout), text(stream.stderr), stream.exited]);
    if (code !== 0) throw new Error(`${script} ended with ${code}: ${stderr}`);
    return stdout;
  }
  const start = async (workload, options = {}) =>
    platform.awaitPod(await platform.apply(workload), { timeoutMs: 120_000, ...options });
  return { platform, run, start };
}

/** A container that waits, and ends at once when told to. */
export const idle = (name: string, fields: object = {}) => ({
  name,
  image: 'node-busybox',
  command: ['sh', '-c', 'trap exit TERM; echo started; sleep 3600 & wait'],
  ...fields,
});

export const workload = (type: 'deployment' | 'job', name: string, spec: object) => ({
  ...TYPES[type],
  metadata: { name },
  spec: {
    template: { metadata: { labels: { component: name } }, spec: { terminationGracePeriodSeconds: 5, ...spec } },
  },
});

export const object = (type: keyof typeof TYPES, name: string, fields: object = {}) => ({
  ...TYPES[type],
  metadata: { name },
  ...fields,
});
