import { isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { type KubeObject, type ObjectRef, refOf } from '../../kube/object.js';
import { componentLabels, withMetadata } from '../../render/labels.js';
import type { PodLink } from '../../render/links.js';
import type { Binding } from '../render/binding.js';
import { linkSecret } from '../render/link-data.js';
import { partitionManifests } from '../render/manifests.js';
import { readServiceRecord } from '../render/record.js';
import { asDevManifest } from '../../objects/manifests.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { type Context, warn } from '../../base/context.js';
import { ensureService } from '../ensure.js';
import type { ServiceScope } from '../scope.js';
import { withSecretParameters } from '../secret-parameters.js';
import { awaitLink, gatherLink, type Lookup } from './gather.js';
import { savedLinks, summarize } from './links.js';

/** Its Secret is not applied yet. The name of that changes with its data, so that a changed link replaces the pod. */
export type ResolvedLink = PodLink;

type Scope = Required<ServiceScope> & { readOnly?: boolean };

function refersTo(reference: ObjectRef, { apiVersion, kind, metadata }: KubeObject): boolean {
  const sameNamespace = !reference.namespace || !metadata.namespace || reference.namespace === metadata.namespace;
  return (
    sameNamespace && reference.apiVersion === apiVersion && reference.kind === kind && reference.name === metadata.name
  );
}

/**
 * Creates every manifest that is missing, because a link's target may depend on any of them, such as the Secret with
 * its password.
 */
async function makeMissing({ platform, component }: Scope, manifests: KubeObject[]): Promise<void> {
  for (const manifest of manifests) {
    if (!(await platform.serves(manifest)) || (await platform.get(refOf(manifest)))) continue;
    await platform.apply(asDevManifest(manifest, component));
  }
}

/**
 * Returns a lookup that reads a target defined in the devfile as it will be after this push. If the target does not
 * exist yet, the lookup creates it first.
 */
function devfileLookup(scope: Scope, manifests: KubeObject[], services: Promise<KubeObject | undefined>[]): Lookup {
  let making: Promise<void> | undefined;
  return async (reference, fromPlatform) => {
    const known = (await Promise.all(services)).find((object) => object && refersTo(reference, object));
    if (known) return known;
    const manifest = manifests.find((object) => refersTo(reference, object));
    if (manifest?.kind === 'Secret' || manifest?.kind === 'ConfigMap') return manifest;
    let stored = await fromPlatform();
    if (manifest && !stored && !scope.readOnly) {
      await (making ??= makeMissing(scope, manifests));
      stored = await fromPlatform();
    }
    if (!manifest || !stored) return stored;
    const spec = isRecord(stored.spec) && isRecord(manifest.spec) ? { ...stored.spec, ...manifest.spec } : stored.spec;
    return withMetadata({ ...stored, spec }, { annotations: manifest.metadata.annotations });
  };
}

async function resolveLink(context: Context, scope: Scope, binding: Binding, lookup: Lookup): Promise<ResolvedLink[]> {
  const { platform, component } = scope;
  const { target } = summarize(binding, scope.app);
  const unserved = !platform.can.useKubernetesApi && binding.services.find(({ apiVersion }) => apiVersion !== 'v1');
  if (unserved) {
    warn(
      context,
      `Link "${binding.name}" is skipped, because ${platform.name} does not support the kind ${unserved.kind}.`,
    );
    return [];
  }

  const { data, problem, expected, absentComponent } = await (scope.readOnly ? gatherLink : awaitLink)(
    context,
    scope,
    binding,
    lookup,
  );
  if (problem && !scope.readOnly) throw problem;
  if (absentComponent) {
    warn(context, `The linked component "${absentComponent}" is not pushed, or exposes no port.`, {
      hint: 'Push it, then push this one again. `odo push --all` does both.',
    });
  } else if (expected) {
    warn(context, `Link "${binding.name}" may be incomplete, because ${target} has no ${expected}.`, {
      hint: 'Push again once its operator is done. If its details are elsewhere, give it `service.binding` annotations.',
    });
  } else if (data.size === 0 && !problem) {
    warn(context, `Link "${binding.name}" sets no values, because ${target} provides no connection details.`, {
      hint: 'Link it again with --map to take values from its fields.',
    });
  }
  const env = binding.env?.filter(({ key }) => data.has(key));
  for (const { name, key } of binding.env ?? []) {
    if (data.has(key) || problem) continue;
    warn(context, `Link "${binding.name}" does not set ${name}, because ${target} has no key "${key}".`, {
      hint: `Correct its \`spec.env\`. The keys are: ${[...data.keys()].join(', ') || 'none'}.`,
    });
  }
  const secret = linkSecret(binding, data, target, componentLabels(component, 'Dev'));
  return [{ name: binding.name, secret, asFiles: binding.asFiles, folder: binding.folder, env }];
}

function refuseSharedFolder(bindings: Binding[]): void {
  const owners = new Map<string, string>();
  for (const { name, folder = name } of bindings.filter(({ asFiles }) => asFiles)) {
    const other = owners.get(folder) ?? name;
    if (other !== name) {
      throw new UserError(`Links "${other}" and "${name}" both put their files in the folder "${folder}".`, {
        hint: 'Give one of them another `spec.name`.',
      });
    }
    owners.set(folder, name);
  }
}

/**
 * Takes the links and services out of a devfile's manifests: makes the services, and gathers each link's data.
 * `others` are for the caller to apply. With `readOnly`, nothing is made or waited for.
 */
export async function resolveLinks(
  context: Context,
  { component, platform }: ConnectedComponent,
  manifests: KubeObject[],
  { readOnly }: { readOnly?: boolean } = {},
): Promise<{ links: ResolvedLink[]; others: KubeObject[] }> {
  const scope = { component, platform, app: component.app, readOnly };
  const parts = partitionManifests(manifests);
  const bindings = parts.bindings.length > 0 ? savedLinks(component).map(({ binding }) => binding) : [];
  refuseSharedFolder(bindings);
  const others = await Promise.all(
    parts.others.map((object) => withSecretParameters(context, scope, object, readOnly)),
  );
  const services = readOnly
    ? []
    : parts.records.map(readServiceRecord).map((record) => ensureService(context, scope, record));
  const lookup = devfileLookup(scope, others, services);
  const [links] = await Promise.all([
    Promise.all(bindings.map((binding) => resolveLink(context, scope, binding, lookup))),
    Promise.all(services),
  ]);
  return { links: links.flat(), others };
}
