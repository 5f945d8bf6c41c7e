import { isDeepStrictEqual } from 'node:util';
import { ConnectionError, UserError } from '../../base/errors.js';
import { refOf, TYPES } from '../../kube/object.js';
import type { Platform, PodState } from '../../platform/platform.js';
import { type Builtin, BUILTINS, renderBuiltin } from '../render/builtin.js';
import { serviceLabels, serviceObjectName, type ServiceRecord, storedRecord } from '../render/record.js';
import { withParameters } from '../render/schema.js';
import { dataOf, textsOf } from '../render/secrets.js';
import { bindingSecret, DEFAULT_PLAN, type Offering, type Provider } from './provider.js';
import type { ServiceScope } from '../scope.js';

export const builtinOfferings: Offering[] = BUILTINS.map(({ name, displayName, description, category, schema }) => ({
  name,
  source: 'builtin',
  displayName,
  description,
  category,
  plans: [{ name: DEFAULT_PLAN, description: 'One pod and one volume', schema }],
}));

function builtinOf({ type }: ServiceRecord): Builtin {
  const builtin = BUILTINS.find(({ name }) => name === type);
  if (builtin) return builtin;
  throw new UserError(`There is no built-in service "${type}".`, {
    hint: `The built-in services are ${BUILTINS.map(({ name }) => name).join(' and ')}.`,
  });
}

async function runningPod({ platform, app }: ServiceScope, record: ServiceRecord): Promise<PodState | undefined> {
  const pods = await platform.pods(serviceLabels(record.name, app));
  return pods.find(({ containers }) => containers.length > 0 && containers.every(({ running }) => running));
}

async function answers(platform: Platform, pod: PodState, builtin: Builtin): Promise<boolean> {
  try {
    const check = await platform.exec({ pod, container: builtin.name }, builtin.readyCommand);
    check.stdout.resume();
    check.stderr.resume();
    return (await check.exited.finally(() => check.close())) === 0;
  } catch (error) {
    // The container can exit at any moment. The next status check reports the reason.
    if (error instanceof ConnectionError) return false;
    throw error;
  }
}

export const builtinProvider: Provider = {
  offerings: () => Promise.resolve(builtinOfferings),

  async inspect(scope, record) {
    const [primary, service, pod] = await Promise.all([
      scope.platform.get(bindingSecret(record, scope.app)),
      scope.platform.get({ ...TYPES.service, name: serviceObjectName(record.name, scope.app) }),
      runningPod(scope, record),
    ]);
    return { primary, current: !!primary && !!service && !!pod && isDeepStrictEqual(storedRecord(primary), record) };
  },

  async make(_context, { platform, app }, record) {
    if (!platform.can.runImages) {
      throw new UserError(
        `Service "${record.name}" needs a container image, and the local platform cannot run images.`,
        {
          hint: 'Use --platform podman, docker or cluster.',
        },
      );
    }
    const builtin = builtinOf(record);
    withParameters({}, builtin.schema, record.parameters);
    const [primary, security] = await Promise.all([
      platform.get(bindingSecret(record, app)),
      platform.can.useKubernetesApi ? platform.podSecurity() : undefined,
    ]);
    const stored = primary && textsOf(dataOf(primary));
    const { secret, claim, service, deployment } = renderBuiltin({ builtin, record, app, security, stored });
    // A new Secret is applied first, because the server reads its password from it. An existing Secret is updated last,
    // so that it records a change only after the change has been applied.
    if (!primary) await platform.apply(secret);
    // An existing claim keeps the size and storage class that it was created with.
    if (!(await platform.get(refOf(claim)))) await platform.apply(claim);
    await platform.apply(service);
    await platform.apply(deployment);
    if (primary) await platform.apply(secret);
  },

  async status(scope, record) {
    const pod = await runningPod(scope, record);
    const ready = !!pod && (await answers(scope.platform, pod, builtinOf(record)));
    return { status: ready ? 'Ready' : pod ? 'Starting' : 'NotRunning', ready };
  },

  workloads: ({ app }, record) => Promise.resolve([{ ...TYPES.deployment, name: serviceObjectName(record.name, app) }]),

  objects({ app }, record) {
    const name = serviceObjectName(record.name, app);
    return Promise.resolve(
      [TYPES.deployment, TYPES.service, TYPES.claim, TYPES.secret].map((type) => ({ ...type, name })),
    );
  },
};
