import { UserError } from '../base/errors.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { type ServiceRecord, storedRecord } from './render/record.js';
import { type Context, step } from '../base/context.js';
import { poll } from '../base/poll.js';
import { readWhenResolved } from './image-triggers.js';
import { providerOf } from './providers/provider-of.js';
import { type Readiness, readinessOf } from './readiness.js';
import { type ServiceScope, timeoutOf } from './scope.js';
import { secretParameters } from './secret-parameters.js';

async function awaitReadiness(
  context: Context,
  scope: ServiceScope,
  name: string,
  { start, look }: { start?: (report: (text: string) => void) => Promise<void>; look: () => Promise<Readiness> },
): Promise<void> {
  await step(context, `Waiting for service ${name}`, async (progress) => {
    await start?.((text) => progress({ text }));
    const last = await poll(context, timeoutOf(scope), look, ({ status, ready, failure }) => {
      progress({ text: status });
      return ready || failure !== undefined;
    });
    if (last.ready) return;
    const hint = `The service still exists: see \`odo service describe ${name}\`.`;
    if (last.failure) throw new UserError(`Service "${name}" failed: ${last.failure}`, { hint });
    throw new UserError(
      `Service "${name}" is not ready after ${timeoutOf(scope) / 1000} s: its status is ${last.status}.`,
      {
        hint: `${hint} The preference PushTimeout sets this limit.`,
      },
    );
  });
}

export async function awaitService(context: Context, scope: ServiceScope, record: ServiceRecord): Promise<void> {
  const { platform } = scope;
  const provider = await providerOf(record.source);
  await awaitReadiness(context, scope, record.name, {
    async start(onProgress) {
      for (const reference of (await provider.workloads?.(scope, record)) ?? []) {
        const workload = await readWhenResolved(context, scope, reference, onProgress);
        if (!workload || workload.spec?.replicas === 0) continue;
        await platform.awaitPod(workload, { timeoutMs: timeoutOf(scope), signal: context.signal, onProgress });
      }
    },
    look: () => provider.status(scope, record, true),
  });
}

export function awaitCustomResource(context: Context, scope: ServiceScope, object: KubeObject): Promise<void> {
  return awaitReadiness(context, scope, `${object.kind}/${object.metadata.name}`, {
    async look() {
      const stored = await scope.platform.get(refOf(object));
      return stored ? readinessOf(stored) : { status: 'Deleted', ready: false, failure: 'it was deleted' };
    },
  });
}

/**
 * Creates or updates a saved service and waits for it. If it was already up to date, returns the object that represents
 * it.
 */
export async function ensureService(
  context: Context,
  scope: ServiceScope,
  record: ServiceRecord,
): Promise<KubeObject | undefined> {
  const provider = await providerOf(record.source);
  const { primary, current } = await provider.inspect(scope, record);
  const stored = primary && storedRecord(primary);
  if (stored && stored.type !== record.type) {
    throw new UserError(
      `The devfile's service "${record.name}" is a ${record.type}, but a ${stored.type} service with that name already exists.`,
      {
        hint: 'Rename the service in its manifest.',
      },
    );
  }
  if (current) return primary;
  await step(context, `Starting service ${record.name}`, async () => {
    const secrets = await secretParameters(context, scope, { owner: record.name, names: record.secretParameters });
    await provider.make(context, scope, record, secrets);
  });
  await awaitService(context, scope, record);
  return undefined;
}
