import { isRecord, tryParseJson } from '../base/data.js';
import type { KubeObject, ObjectRef } from '../kube/object.js';
import type { SecurityFacts } from '../render/security.js';
import { type LoopbackUrl, URLS_ANNOTATION } from '../render/urls.js';

// State that odo keeps in annotations of the main Deployment, so that a fresh clone finds it too.

/** Every object that was applied for the component, of whatever kind. */
export const INVENTORY_ANNOTATION = 'odo.dev/objects';
export const SECURITY_ANNOTATION = 'odo.dev/pod-security';

function readJson(deployment: KubeObject | undefined, annotation: string): unknown {
  // An annotation that is not valid JSON counts as absent, and the next write replaces it.
  return tryParseJson(deployment?.metadata.annotations?.[annotation] ?? 'null');
}

export function annotatedInventory(deployment: KubeObject | undefined): ObjectRef[] {
  const entries = readJson(deployment, INVENTORY_ANNOTATION);
  if (!Array.isArray(entries)) return [];
  return entries.flatMap((entry) => {
    const [apiVersion, kind, name, namespace] = String(entry).split(' ');
    return apiVersion && kind && name ? [{ apiVersion, kind, name, namespace }] : [];
  });
}

export function formatInventory(refs: readonly ObjectRef[], homeNamespace: string): string {
  const entries = refs.map(({ apiVersion, kind, name, namespace = homeNamespace }) =>
    [apiVersion, kind, name, ...(namespace === homeNamespace ? [] : [namespace])].join(' '),
  );
  return JSON.stringify([...new Set(entries)].sort());
}

export function readLoopbackUrls(deployment: KubeObject): LoopbackUrl[] {
  const urls = readJson(deployment, URLS_ANNOTATION);
  return Array.isArray(urls) ? (urls as LoopbackUrl[]) : [];
}

export function readSecurity(deployment: KubeObject | undefined): SecurityFacts | undefined {
  const facts = readJson(deployment, SECURITY_ANNOTATION);
  if (!isRecord(facts)) return undefined;
  const { level, assignsUser, imagesNeedingUser } = facts;
  if (level !== 'privileged' && level !== 'baseline' && level !== 'restricted') return undefined;
  const images = Array.isArray(imagesNeedingUser) ? imagesNeedingUser.map(String) : [];
  return { level, assignsUser: assignsUser === true, imagesNeedingUser: images };
}

export function formatSecurity({ level, assignsUser, imagesNeedingUser = [] }: SecurityFacts): string {
  return JSON.stringify({ level, assignsUser, imagesNeedingUser });
}
