import { TYPES } from '../../kube/object.js';
import { envTemplatesOf } from '../../devfile/local-inputs.js';
import { containersOf, endpointsOf } from '../../devfile/query.js';
import type { Platform } from '../../platform/platform.js';
import { listDevObjects, mainDeployment } from '../../objects/read.js';
import type { Context } from '../../base/context.js';
import { listLinks } from '../../services/links/links.js';
import { linkedServices } from '../../services/links/pushed.js';
import type { ComponentQuery } from '../../load/component.js';
import { listStorage, type StorageItem } from '../../objects/storage.js';
import { listUrls } from '../../objects/urls.js';
import { distinctVariables, localFacts, pushedFacts, type ComponentFacts } from '../../inspect/component-facts.js';
import { healthAmong } from '../../inspect/health.js';
import { type Replaced, replacedAmong } from '../../inspect/replaced.js';
import { openToLook, unlessUnreachable } from '../../load/reach.js';
import { findSubject, noSuchComponent, type Subject } from '../../load/subject.js';
import { type AddressedUrl, withAddress } from '../../objects/url-item.js';

export interface Description extends ComponentFacts {
  replaces?: Replaced;
  /** The names in `dev.odo.env`, whose values only a push reads. */
  templateNames: string[];
  urls: AddressedUrl[];
  storage: StorageItem[];
  ports: number[];
  debugPort?: number;
  /** The targets of its links. */
  links: string[];
  /** The links that its pod has. */
  linkedServices: object[];
}

async function describeSubject({ identity, local }: Subject, platform?: Platform): Promise<Description> {
  const [deployments, urls, storage, linked] = await Promise.all([
    platform ? listDevObjects(platform, identity, [TYPES.deployment]) : [],
    listUrls(local ?? identity, platform),
    listStorage(local ?? identity, platform),
    platform ? linkedServices(platform, identity) : [],
  ]);
  const deployment = mainDeployment(deployments, identity);
  const pushed = platform && deployment && pushedFacts(deployment, platform.namespace);
  const state = pushed ? 'Pushed' : platform ? 'Not Pushed' : 'Unknown';
  const base = local ? localFacts(local, state, platform?.namespace) : pushed;
  if (!base) throw noSuchComponent(identity, platform?.namespace ?? '');

  const pushedPorts = deployment?.spec?.template.spec.containers.flatMap(({ ports }) => ports ?? []) ?? [];
  const ports = local
    ? endpointsOf(local.devfile).map((it) => it.targetPort)
    : pushedPorts.map((it) => it.containerPort);
  const env = distinctVariables([...(base.env ?? []), ...(pushed?.env ?? [])]);
  const templates = local ? containersOf(local.devfile).flatMap(envTemplatesOf) : [];
  const isUnlisted = (name: string): boolean => !name.startsWith('ODO_') && !env?.some((each) => each.name === name);
  return {
    ...base,
    state,
    health: platform && (await healthAmong(platform, deployments, { local })),
    replaces: platform && (await replacedAmong(platform, identity, deployments)),
    env,
    templateNames: [...new Set(templates.map(([name]) => name))].filter(isUnlisted),
    urls: urls.map(withAddress),
    storage,
    ports: [...new Set(ports)],
    debugPort: local?.debugPort,
    linkedServices: linked,
    links: local ? listLinks(local).map(({ target }) => target) : linked.map(({ ServiceName }) => ServiceName),
  };
}

/** odo 2's `describe`: the folder and the platform merged, or the folder alone if the platform cannot be reached. */
export async function describe(context: Context, query: ComponentQuery, name?: string): Promise<Description> {
  const subject = await findSubject(context, query, name);
  const read = async (): Promise<Description> => describeSubject(subject, await openToLook(context, subject.where));
  if (!subject.local) return read();
  return (await unlessUnreachable(context, read)) ?? describeSubject(subject);
}
