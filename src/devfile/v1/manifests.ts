import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../base/errors.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import { toDnsLabel } from '../../base/names.js';
import { toYaml } from '../../base/yaml.js';
import type { Endpoint, Manifest } from '../model.js';
import { placeOf, positionOf } from '../places.js';
import { convertEndpoint } from './containers.js';
import { type Conversion, converted } from './conversion.js';
import { type Component1, RESOURCE_KEYS } from './format.js';
import { convertPodsToContainers } from './pod-conversion.js';
import { customize, matchesRecipeLabels, podsOf, readRecipe } from './recipe.js';

function has(objects: KubeObject[], kind: string, name: string): boolean {
  return objects.some((object) => object.kind === kind && object.metadata.name === name);
}

function mountVolumes(objects: KubeObject[], { volumes = [] }: Component1, conversion: Conversion): void {
  for (const volume of volumes) {
    const name = toDnsLabel(volume.name);
    if (conversion.volumes.has(volume.name)) {
      const what = `Sharing the volume "${volume.name}" between a container and a manifest`;
      conversion.drop(volume, 'name', what, 'Each gets a volume of its own.');
    }
    for (const { spec } of podsOf(objects)) {
      const existing = spec.volumes?.find(
        (each) => each.persistentVolumeClaim?.claimName === name || each.name === name,
      );
      if (!existing) spec.volumes = [...(spec.volumes ?? []), { name, persistentVolumeClaim: { claimName: name } }];
      if (!existing && !has(objects, TYPES.claim.kind, name)) {
        const claim = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Gi' } } };
        objects.push({ ...TYPES.claim, metadata: { name }, spec: claim });
      }
      for (const container of spec.containers) {
        const others = (container.volumeMounts ?? []).filter(({ mountPath }) => mountPath !== volume.containerPath);
        container.volumeMounts = [...others, { name: existing?.name ?? name, mountPath: volume.containerPath }];
      }
    }
  }
}

function withoutClaims(objects: KubeObject[]): KubeObject[] {
  for (const volume of podsOf(objects).flatMap(({ spec }) => spec.volumes ?? [])) {
    if (volume.persistentVolumeClaim) volume.emptyDir = {};
    delete volume.persistentVolumeClaim;
  }
  return objects.filter(({ kind }) => kind !== TYPES.claim.kind);
}

/** Che made a Service for a discoverable endpoint. */
function addService(objects: KubeObject[], { targetPort, attributes, ...endpoint }: Endpoint): void {
  const name = (attributes?.discoverableAs as string | undefined) ?? endpoint.name;
  const pods = podsOf(objects);
  const listens = pods.find(({ spec }) =>
    spec.containers.some(({ ports }) => ports?.some(({ containerPort }) => containerPort === targetPort)),
  );
  const pod = listens ?? pods[0];
  if (!attributes?.discoverable || !pod || has(objects, TYPES.service.kind, name)) return;
  const selector = Object.keys(pod.labels).length > 0 ? pod.labels : { app: pod.owner.metadata.name };
  if (pod.owner.kind === 'Pod') pod.owner.metadata.labels = selector;
  objects.push({ ...TYPES.service, metadata: { name }, spec: { selector, ports: [{ port: targetPort }] } });
}

function read(text: string, component: Component1, conversion: Conversion): ReturnType<typeof readRecipe> | undefined {
  try {
    return readRecipe(text, component.reference ?? 'referenceContent');
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const place = component.referenceContent !== undefined && placeOf(component, ['referenceContent']);
    const { line = 1, column = 1 } = error.position ?? {};
    const position = place ? place.source.yaml.locateInside(place.path, line, column) : error.position;
    conversion.findings.error(position, error.message, error.hint);
    return undefined;
  }
}

/** `runsCommands` says whether a command names this component. */
export async function addManifest(component: Component1, runsCommands: boolean, conversion: Conversion): Promise<void> {
  const text = await conversion.contentOf(component, `A ${component.type} component`);
  const recipe = text === undefined ? undefined : read(text, component, conversion);
  if (!recipe) return;
  const original = structuredClone(recipe.objects);
  let objects = recipe.objects.filter(({ metadata }) => matchesRecipeLabels(metadata.labels, component.selector));
  if (objects.length === 0) {
    const message = `This component ${original.length > 0 ? 'selects' : 'has'} no objects.`;
    conversion.findings.warn(positionOf(component, 'selector'), message, 'It is left out.');
  }
  for (const key of RESOURCE_KEYS.filter((each) => component[each])) {
    conversion.drop(component, key, `\`${key}\` on a manifest`, "Set the container's `resources` in the manifest.");
  }
  customize(objects, component);

  const becomesContainers = component.mountSources || runsCommands;
  const endpoints = becomesContainers
    ? []
    : (component.endpoints ?? []).map((each) => convertEndpoint(each, conversion));
  if (becomesContainers) objects = convertPodsToContainers(objects, component, conversion);
  else mountVolumes(objects, component, conversion);
  for (const endpoint of endpoints) addService(objects, endpoint);
  if (!conversion.persistVolumes) objects = withoutClaims(objects);
  if (objects.length === 0) return;

  const isUnchanged = !recipe.hasTemplate && isDeepStrictEqual(objects, original);
  const inlined = isUnchanged ? component.referenceContent : objects.map((object) => toYaml(object)).join('---\n');
  const manifest: Manifest = { uri: inlined === undefined ? component.reference : undefined, inlined, endpoints };
  const name = conversion.componentNames.take(component.alias ?? component.type);
  conversion.components.push(converted({ name, [component.type]: converted(manifest, component) }, component));
}
