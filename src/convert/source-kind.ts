/** Tells what kind of source a file is. */
import { CHART_FILE, KUSTOMIZATION_NAMES } from '../devfile/manifest-folder.js';

export type SourceKind = 'compose' | 'manifests' | 'dockerfile' | 'devcontainer' | 'workload';

/** In the order in which Compose looks for them. */
export const COMPOSE_NAMES = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];
/** The files that make a folder a chart or a kustomization. */
export const MANIFEST_INDEX_NAMES = [CHART_FILE, ...KUSTOMIZATION_NAMES];

type Rules = [SourceKind, RegExp][];

const BY_NAME: Rules = [
  ['manifests', /\.tgz$/],
  ['devcontainer', /^\.?devcontainer\.json$/i],
  ['compose', /^(docker-|podman-)?compose([.-].*)?\.ya?ml$/i],
  ['dockerfile', /^(docker|container)file(?!.*\.(ya?ml|json|dockerignore)$)|\.(docker|container)file$/i],
];

const topLevelKey = (key: string): RegExp =>
  new RegExp(`^(${key}|"${key}"|'${key}')\\s*:|^\\{?[ \\t]{0,4}"${key}"\\s*:`, 'm');

const BY_CONTENT: Rules = [
  ['manifests', topLevelKey('kind')],
  ['compose', topLevelKey('services')],
  ['dockerfile', /^[ \t]*FROM[ \t]+\S/im],
];

export function kindByName(name: string): SourceKind | undefined {
  if (MANIFEST_INDEX_NAMES.includes(name)) return 'manifests';
  return BY_NAME.find(([, pattern]) => pattern.test(name))?.[0];
}

export function kindByContent(text: string): SourceKind | undefined {
  return BY_CONTENT.find(([, pattern]) => pattern.test(text))?.[0];
}

export function isDevfileText(text: string): boolean {
  return topLevelKey('schemaVersion').test(text) || /^apiVersion:\s*["']?1\.0\.0/m.test(text);
}

/** Such as `deployment/orders`, with any of kubectl's spellings of a kind that runs pods. */
export function isWorkloadReference(text: string): boolean {
  const kinds =
    'deploy(ments?)?|statefulsets?|sts|daemonsets?|ds|replicasets?|rs|(cron)?jobs?|pods?|po|deploymentconfigs?|dc';
  return new RegExp(`^(${kinds})(\\.[a-z0-9.]+)?/(?!.*\\.(ya?ml|json)$)[^/]+$`, 'i').test(text);
}
