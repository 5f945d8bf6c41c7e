import { structuredPatch } from 'diff';
import type { Claim } from '../../kube/kinds.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import { toYaml } from '../../base/yaml.js';
import type { Platform } from '../../platform/platform.js';
import { hideInheritedValues, isMadeFromWorkload } from '../../render/base/record.js';
import { LABELS } from '../../render/labels.js';
import { secretParametersOf } from '../../services/render/record.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { openComponent, type ComponentQuery } from '../../load/component.js';
import type { Context } from '../../base/context.js';
import { pendingFiles } from '../../loop/files/inspect.js';
import type { PendingFiles } from '../../loop/unsynced.js';
import { INVENTORY_ANNOTATION } from '../../objects/annotations.js';
import type { ObjectSet } from '../../kube/object-set.js';
import { devLeftovers, completeInputs, planPush, objectsIn, wantedObjects } from '../../apply/plan.js';
import { planPrune } from '../../apply/prune.js';
import { mainDeployment, mountedClaimNames } from '../../objects/read.js';
import { planRename } from '../../apply/rename.js';
import { MADE_BY_ANNOTATION, PUSHED_BY_ANNOTATION } from '../../objects/marks.js';
import { formerIdentity } from '../../objects/pushed-as.js';
import { isUpToDate, STAMP_ANNOTATION } from '../../objects/stamp.js';
import { withDevManifests } from '../../apply/rendered/prepare.js';
import { withBuiltImages } from '../../build/dev-images.js';
import { readPushInputs } from '../../apply/inputs.js';
import { stringifyJson } from '../../base/json.js';

export interface ObjectChange {
  action: 'create' | 'update' | 'delete' | 'detach';
  kind: string;
  name: string;
  /** Of an update, the hunks of a unified diff. Never of an object that holds secrets. */
  diff?: string;
}

export interface Diff {
  objects: ObjectChange[];
  files: PendingFiles;
}

/** Hashes and counters, which change with everything else. */
const NOISE = [
  STAMP_ANNOTATION,
  INVENTORY_ANNOTATION,
  MADE_BY_ANNOTATION,
  PUSHED_BY_ANNOTATION,
  LABELS.podTemplate,
  LABELS.version,
  'deployment.kubernetes.io/revision',
];

function asText(object: KubeObject): string {
  const { apiVersion, kind, metadata, ...rest } = hideInheritedValues(object);
  const { name, labels, annotations } = metadata;
  const shown = { apiVersion, kind, metadata: { name, labels, annotations }, ...rest, status: undefined };
  return toYaml(JSON.parse(stringifyJson(shown, (key, value: unknown) => (NOISE.includes(key) ? undefined : value))));
}

/** The platform fills in its defaults, so that only what would really change differs. */
async function outcomeOf(platform: Platform, wanted: KubeObject, live: KubeObject): Promise<KubeObject> {
  if (wanted.kind !== TYPES.claim.kind) return platform.apply(wanted, { dryRun: true });
  const metadata = { ...live.metadata, labels: { ...live.metadata.labels, ...wanted.metadata.labels } };
  return { ...live, metadata, spec: { ...(live as Claim).spec, resources: (wanted as Claim).spec?.resources } };
}

function change(action: ObjectChange['action'], { kind, metadata }: KubeObject): ObjectChange {
  return { action, kind, name: metadata.name };
}

async function changeOf(platform: Platform, wanted: KubeObject, live: KubeObject | undefined): Promise<ObjectChange> {
  if (!live || live.metadata.deletionTimestamp) return change('create', wanted);
  if (wanted.kind === TYPES.secret.kind || [wanted, live].some((each) => secretParametersOf(each).length > 0))
    return change('update', wanted);
  // The platform would refuse a new selector, for which a push makes the Deployment again.
  if (isMadeFromWorkload(wanted) && !isMadeFromWorkload(live)) return change('update', wanted);
  const { hunks } = structuredPatch('', '', asText(live), asText(await outcomeOf(platform, wanted, live)));
  const diff = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines,
  ]);
  return { ...change('update', wanted), diff: diff.join('\n') || undefined };
}

/** Counts what a former name hands on as the component's, and returns the rest, which would go. */
async function foreseeRename(target: ConnectedComponent, live: ObjectSet): Promise<KubeObject[]> {
  const former = formerIdentity(target);
  if (!former) return [];
  const { kept, disposable } = await planRename(target, former);
  for (const object of kept) live.add(object);
  return disposable;
}

async function objectChanges(context: Context, target: ConnectedComponent): Promise<ObjectChange[]> {
  const { component, platform } = target;
  const inputs = await readPushInputs(context, target, { readOnly: true });
  const { live } = inputs;
  const security = await completeInputs(target, inputs);
  const renamed = await foreseeRename(target, live);
  const plan = planPush(inputs, security);

  const differing = objectsIn(plan).filter((wanted) => !isUpToDate(wanted, live.get(wanted)));
  const main = mainDeployment(live.all(), component);
  const leftovers = devLeftovers(live, await wantedObjects(target, plan));
  const { stale, kept: detached } = planPrune(target, leftovers, main);
  const mounted = mountedClaimNames(main);
  return [
    ...(await Promise.all(differing.map((wanted) => changeOf(platform, wanted, live.get(wanted))))),
    ...[...renamed, ...stale].map((object) => change('delete', object)),
    ...detached.filter((claim) => mounted.includes(claim.metadata.name)).map((claim) => change('detach', claim)),
  ];
}

/** What a push would change. It changes nothing. */
export async function diffComponent(context: Context, query: ComponentQuery): Promise<Diff> {
  const rendered = await withDevManifests(context, await openComponent(context, query), { readOnly: true });
  const target = await withBuiltImages(rendered);
  const [objects, files] = await Promise.all([objectChanges(context, target), pendingFiles(target)]);
  return { objects, files };
}
