// What may vanish, worked out from the commands alone. It reads none of odo's records or annotations.
import { objects } from './support.js';

export interface Thing {
  kind: 'component' | 'volume';
  namespace: string;
  component: string;
  volume?: string;
}

/** By UID. */
export type Snapshot = Map<string, Thing>;

export async function snapshotOf(namespaces: string[]): Promise<Snapshot> {
  const lists = namespaces.flatMap((namespace) =>
    Object.entries({ component: 'deployments', volume: 'persistentvolumeclaims' }).map(async ([kind, resource]) =>
      (await objects({ namespace }, resource)).map(({ metadata: { uid, labels } }) => {
        const [component, volume] = [labels['app.kubernetes.io/instance'], labels['storage-name']];
        return [uid, { kind, namespace, component, volume }];
      }),
    ),
  );
  return new Map((await Promise.all(lists)).flat());
}

/** What one command was told to do, by whom and where. */
export interface Intent {
  folder: string;
  namespace: string;
  /** The folder's component. */
  name: string;
  pushes?: boolean;
  leavesDev?: boolean;
  deletesComponent?: string;
  deletesVolume?: string;
}

export class OwnershipModel {
  things: Snapshot = new Map();
  private readonly makers = new Map<string, string>();
  /** For each claim that `storage delete` has named, the folders that did. */
  private readonly condemned = new Map<string, Set<string>>();

  /** Returns what the command did and should not have, or left undone. */
  advance(intent: Intent, after: Snapshot): string[] {
    const faults = [];
    for (const [uid, thing] of this.things) {
      if (this.namesVolume(intent, uid, thing)) {
        this.condemned.set(uid, new Set([...(this.condemned.get(uid) ?? []), intent.folder]));
      }
      const now = after.get(uid);
      const what = `${thing.volume ?? 'the component'} of ${thing.component} in ${thing.namespace}`;
      if (!now && !this.mayRemove(intent, uid, thing)) faults.push(`${what} is gone`);
      if (now && now.component !== thing.component && !(intent.pushes && this.isOwn(intent, uid, thing))) {
        faults.push(`${what} was taken by ${now.component}`);
      }
    }
    for (const uid of after.keys()) if (!this.makers.has(uid)) this.makers.set(uid, intent.folder);
    for (const [uid, thing] of after) {
      if (this.mustRemove(intent, uid, thing)) faults.push(`a ${thing.kind} of ${thing.component} is still there`);
      if (!this.things.has(uid) && thing.namespace !== intent.namespace)
        faults.push(`${thing.namespace} was written to`);
    }
    this.things = after;
    return faults;
  }

  private isOwn({ folder, namespace }: Intent, uid: string, thing: Thing) {
    return thing.namespace === namespace && this.makers.get(uid) === folder;
  }

  /** The folder's own volume may still be under a former name. */
  private namesVolume(intent: Intent, uid: string, thing: Thing) {
    if (thing.kind !== 'volume' || thing.volume !== intent.deletesVolume) return false;
    return thing.namespace === intent.namespace && (thing.component === intent.name || this.isOwn(intent, uid, thing));
  }

  private mustRemove(intent: Intent, uid: string, thing: Thing) {
    if (thing.namespace !== intent.namespace) return false;
    if (thing.component === intent.deletesComponent) return true;
    const isSession = thing.kind === 'component' && thing.component === intent.name;
    return !!intent.leavesDev && isSession && this.isOwn(intent, uid, thing);
  }

  private mayRemove(intent: Intent, uid: string, thing: Thing) {
    if (thing.namespace !== intent.namespace) return false;
    if (this.mustRemove(intent, uid, thing)) return true;
    const isUnderFormerName = this.isOwn(intent, uid, thing) && thing.component !== intent.name;
    if (isUnderFormerName && intent.deletesComponent === intent.name) return true;
    if (thing.kind === 'component') return isUnderFormerName && !!intent.pushes;
    return !!this.condemned.get(uid)?.has(intent.folder);
  }
}
