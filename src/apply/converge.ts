import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../base/errors.js';
import type { Deployment } from '../kube/kinds.js';
import { refOf, TYPES } from '../kube/object.js';
import { addToInventory, devInventory } from '../objects/inventory.js';
import type { SecurityFacts } from '../render/security.js';
import { declaredUrls } from '../render/urls.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { releaseDataClaims, writeClaim } from './claims.js';
import { annotatedInventory, formatInventory, INVENTORY_ANNOTATION } from '../objects/annotations.js';
import { planPush, objectsIn, type PushPlan } from './plan.js';
import { pruneDevObjects } from './prune.js';
import { mainDeployment, unlessForbidden } from '../objects/read.js';
import { removeObjects } from '../objects/remove.js';
import type { PushInputs } from './inputs.js';
import type { Writer } from '../objects/write.js';

async function checkUrls(
  context: Context,
  { component, platform }: ConnectedComponent,
  inputs: PushInputs,
): Promise<void> {
  if (!inputs.render.onCluster) return;
  for (const { name, settings, kind, secure } of declaredUrls(component)) {
    if (settings && kind === 'route' && !inputs.render.servesRoutes) {
      warn(
        context,
        `The URL "${name}" is a Route, but this cluster has no Routes, or you have no permission to use them.`,
        {
          hint: `Make it an Ingress with \`odo url create ${name} --host DOMAIN --force\`.`,
        },
      );
    }
    const secret = settings?.TLSSecret && kind === 'ingress' && secure && { ...TYPES.secret, name: settings.TLSSecret };
    if (
      !secret ||
      inputs.attachments.some(({ kind, metadata }) => kind === secret.kind && metadata.name === secret.name)
    )
      continue;
    const exists = await unlessForbidden(platform.get(secret).then(Boolean));
    if (exists !== false) continue;
    throw new UserError(
      `The URL "${name}" needs the Secret "${secret.name}", which does not exist in ${platform.namespace}.`,
      {
        hint: `Make it with \`kubectl create secret tls ${secret.name} --cert FILE --key FILE\`.`,
      },
    );
  }
}

/** A selector cannot be edited, and a Deployment gets another when the devfile first names a workload. */
async function deleteForNewSelector(
  { signal }: Context,
  { platform }: ConnectedComponent,
  main: Deployment | undefined,
  { deployments: [wanted] }: PushPlan,
): Promise<void> {
  if (!main || isDeepStrictEqual(main.spec?.selector, wanted?.spec?.selector)) return;
  await platform.delete(refOf(main), { wait: true, signal });
}

/** The main Deployment is written with the inventory. Old entries stay in it until their objects are pruned. */
export async function writeDeployments(
  target: ConnectedComponent,
  writer: Writer,
  plan: PushPlan,
): Promise<Deployment[]> {
  const known = annotatedInventory(mainDeployment(writer.live.all(), target.component));
  const inventory = formatInventory([...known, ...objectsIn(plan).map(refOf)], target.platform.namespace);
  const stored: Deployment[] = [];
  for (const deployment of plan.deployments) {
    const annotations = stored.length === 0 ? { [INVENTORY_ANNOTATION]: inventory } : undefined;
    stored.push(await writer.write(deployment, { annotations }));
  }
  return stored;
}

/** Brings the platform's objects in line with the devfile, and returns the Deployments as they are stored. */
export async function converge(
  context: Context,
  target: ConnectedComponent,
  { inputs, security, writer }: { inputs: PushInputs; security: SecurityFacts; writer: Writer },
): Promise<Deployment[]> {
  const { component, platform } = target;
  const before = mainDeployment(writer.live.all(), component);
  const earlier = new Set(writer.live.all().map(({ metadata }) => metadata.uid));
  await releaseDataClaims(writer);

  let plan = planPush(inputs, security);
  await Promise.all([
    writer.refuseTakenNames([...plan.deployments, ...plan.network]),
    checkUrls(context, target, inputs),
  ]);
  let deployments: Deployment[];
  try {
    for (const claim of plan.claims) await writeClaim(context, writer, claim, before);
    plan = planPush(inputs, security);
    await addToInventory(devInventory(writer, component), { objects: plan.attachments.map(refOf) });
    await writer.writeAll(context, plan.attachments);
    await deleteForNewSelector(context, target, before, plan);
    deployments = await writeDeployments(target, writer, plan);
  } catch (error) {
    // A failed first push is rolled back: no inventory lists its objects yet, and no pod has written to its claims.
    if (!mainDeployment(writer.live.all(), component)) {
      const made = writer.live.all().filter(({ metadata }) => !earlier.has(metadata.uid));
      await removeObjects(platform, made).catch(() => undefined);
    }
    throw (await import('./refused-manifest.js')).inManifests(error, component);
  }
  for (const object of plan.network) await writer.write(object, { owner: deployments[0] });
  await pruneDevObjects(context, target, { plan, writer, before });
  return deployments.map((deployment) => writer.live.get(deployment) as Deployment);
}
