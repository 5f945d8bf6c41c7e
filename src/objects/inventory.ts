/**
 * An inventory lists what odo applied for a component, so that any clone can prune and delete objects of any kind.
 * A push keeps its inventory in an annotation of the main Deployment, and a deploy in a ConfigMap.
 */
import { listAt, tryParseJson, valueAt } from '../base/data.js';
import type { Deployment } from '../kube/kinds.js';
import { ObjectSet } from '../kube/object-set.js';
import { type KubeObject, type ObjectRef, TYPES } from '../kube/object.js';
import { DamagedRecordError, isObjectRef, isText, isListOf } from '../kube/stored-json.js';
import type { ConnectedComponent } from '../load/connect.js';
import { deployName, labelAsDeployed } from '../render/deploy/isolation.js';
import type { ComponentIdentity } from '../render/labels.js';
import { annotatedInventory, formatInventory, INVENTORY_ANNOTATION } from './annotations.js';
import { mainDeployment } from './read.js';
import { Writer } from './write.js';

export interface InventoryContent {
  objects: ObjectRef[];
  /** Helm releases, which only a deploy has. */
  releases?: string[];
}

export interface Inventory {
  content(): Required<InventoryContent>;
  replace(content: InventoryContent): Promise<void>;
}

/** Call it before writing the objects, so that an interrupted command leaves nothing that a delete would miss. */
export function addToInventory(inventory: Inventory, { objects, releases = [] }: InventoryContent): Promise<void> {
  const known = inventory.content();
  return inventory.replace({ objects: [...known.objects, ...objects], releases: [...known.releases, ...releases] });
}

/** It stores nothing until the main Deployment is among the writer's objects. */
export function devInventory(writer: Writer, component: ComponentIdentity): Inventory {
  const holder = (): Deployment | undefined => mainDeployment(writer.live.all(), component);
  return {
    content: () => ({ objects: annotatedInventory(holder()), releases: [] }),
    async replace({ objects }) {
      const main = holder();
      const text = formatInventory(objects, writer.platform.namespace);
      if (!main || main.metadata.annotations?.[INVENTORY_ANNOTATION] === text) return;
      await writer.patch(main, { metadata: { annotations: { [INVENTORY_ANNOTATION]: text } } });
    },
  };
}

const CONFIG_MAP_KEY = 'inventory.json';

export function deployInventoryRef(component: ComponentIdentity): ObjectRef {
  return { ...TYPES.configMap, name: deployName(component, 'inventory') };
}

function storedJson(stored: KubeObject | undefined): unknown {
  return tryParseJson(String(valueAt(stored, ['data', CONFIG_MAP_KEY])));
}

/** `stored` is the ConfigMap, if the component is deployed. */
export function deployInventory(
  { component, platform }: ConnectedComponent,
  stored: KubeObject | undefined,
): Inventory {
  return {
    content() {
      const json = storedJson(stored);
      return {
        objects: listAt(json, 'objects').filter(isObjectRef),
        releases: listAt(json, 'releases').filter(isText),
      };
    },
    async replace({ objects, releases }) {
      const content = { objects: new ObjectSet(platform.namespace, objects).all(), releases: [...new Set(releases)] };
      const map = {
        ...TYPES.configMap,
        metadata: { name: deployInventoryRef(component).name },
        data: { [CONFIG_MAP_KEY]: JSON.stringify(content) },
      };
      stored = await platform.apply(labelAsDeployed(map, component, platform.namespace));
    },
  };
}

/** @param onDamage without it, a damaged inventory is an error; with it, the inventory has what is intact */
export async function readDeployInventory(
  target: ConnectedComponent,
  onDamage?: (damage: DamagedRecordError) => void,
): Promise<Inventory> {
  const stored = await target.platform.get(deployInventoryRef(target.component));
  const json = storedJson(stored);
  const isIntact =
    isListOf(isObjectRef)(valueAt(json, ['objects'])) && isListOf(isText)(valueAt(json, ['releases']) ?? []);
  if (stored && !isIntact) {
    const damage = new DamagedRecordError(stored, `key ${CONFIG_MAP_KEY}`);
    if (!onDamage) throw damage;
    onDamage(damage);
  }
  return deployInventory(target, stored);
}
