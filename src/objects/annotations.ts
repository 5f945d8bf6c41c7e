import { type Context, warn } from '../base/context.js';
import { messageOf } from '../base/errors.js';
import { isRecord, listAt, tryParseJson } from '../base/data.js';
import type { KubeObject, ObjectRef } from '../kube/object.js';
import { isText, isListOf, readAnnotation } from '../kube/stored-json.js';
import type { SecurityFacts } from '../render/security.js';
import { type LoopbackUrl, URLS_ANNOTATION } from '../render/urls.js';

// State that odo keeps in annotations of the main Deployment, so that a fresh clone finds it too.

/** Every object that was applied for the component, of whatever kind. */
export const INVENTORY_ANNOTATION = 'odo.dev/objects';
export const SECURITY_ANNOTATION = 'odo.dev/pod-security';

function isInventoryEntry(entry: unknown): entry is string {
  return isText(entry) && /^\S+ \S+ \S+( \S+)?$/.test(entry);
}

/** What is intact of the inventory, so that the component can be deleted in any case. */
export function annotatedInventory(deployment: KubeObject | undefined): ObjectRef[] {
  const entries = listAt(tryParseJson(deployment?.metadata.annotations?.[INVENTORY_ANNOTATION] ?? ''));
  return entries.filter(isInventoryEntry).map((entry) => {
    const [apiVersion = '', kind = '', name = '', namespace] = entry.split(' ');
    return { apiVersion, kind, name, namespace };
  });
}

/** A push must not silently replace a damaged inventory: the objects that it listed would never be removed. */
export function checkInventory(deployment: KubeObject | undefined): void {
  readAnnotation(deployment, INVENTORY_ANNOTATION, isListOf(isInventoryEntry));
}

export function warnOfDamagedInventory(context: Context, deployment: KubeObject | undefined): void {
  try {
    checkInventory(deployment);
  } catch (error) {
    warn(context, messageOf(error), {
      hint: 'Objects that the devfile no longer names may be left: delete those yourself.',
    });
  }
}

export function formatInventory(refs: readonly ObjectRef[], homeNamespace: string): string {
  const entries = refs.map(({ apiVersion, kind, name, namespace = homeNamespace }) =>
    [apiVersion, kind, name, ...(namespace === homeNamespace ? [] : [namespace])].join(' '),
  );
  return JSON.stringify([...new Set(entries)].sort());
}

function isLoopbackUrl(url: unknown): url is LoopbackUrl {
  if (!isRecord(url)) return false;
  return [url.name, url.protocol, url.path].every(isText) && [url.port, url.exposedPort ?? 0].every(Number.isInteger);
}

export function readLoopbackUrls(deployment: KubeObject): LoopbackUrl[] {
  return readAnnotation(deployment, URLS_ANNOTATION, isListOf(isLoopbackUrl)) ?? [];
}

/** It only saves asking the cluster again, so a damaged one counts as absent. */
export function readSecurity(deployment: KubeObject | undefined): SecurityFacts | undefined {
  const facts = tryParseJson(deployment?.metadata.annotations?.[SECURITY_ANNOTATION] ?? '');
  if (!isRecord(facts)) return undefined;
  const { level, assignsUser, projectGroup, imagesNeedingUser } = facts;
  if (level !== 'privileged' && level !== 'baseline' && level !== 'restricted') return undefined;
  const images = Array.isArray(imagesNeedingUser) ? imagesNeedingUser.filter(isText) : [];
  const group = typeof projectGroup === 'number' && { projectGroup };
  return { level, assignsUser: assignsUser === true, ...group, imagesNeedingUser: images };
}

export function formatSecurity({ level, assignsUser, projectGroup, imagesNeedingUser = [] }: SecurityFacts): string {
  return JSON.stringify({ level, assignsUser, projectGroup, imagesNeedingUser });
}
