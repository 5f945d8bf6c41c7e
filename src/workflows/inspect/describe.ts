import { unlessEmpty } from '../../base/data.js';
import { TYPES } from '../../kube/object.js';
import { endpointsOf } from '../../devfile/query.js';
import type { Platform } from '../../platform/platform.js';
import { listDevObjects, mainDeployment } from '../../objects/read.js';
import type { Context } from '../../base/context.js';
import { listLinks } from '../../services/links/links.js';
import { linkedServices } from '../../services/links/pushed.js';
import type { ComponentQuery } from '../../load/component.js';
import { listDocument } from '../../objects/push-state.js';
import { listStorage, type StorageItem } from '../../objects/storage.js';
import { listUrls, urlAddress, type UrlItem } from '../../objects/urls.js';
import {
  distinctVariables,
  localDocument,
  pushedDocument,
  type ComponentDocument,
} from '../../inspect/component-facts.js';
import { openToLook, unlessAway } from '../../load/reach.js';
import { findSubject, noSuchComponent, type Subject } from '../../load/subject.js';

export interface Description {
  document: ComponentDocument<{
    urls: { items: UrlItem[] | null };
    storages: { items: StorageItem[] | null };
    ports?: string[];
    debugPort?: number;
  }>;
  /** For people. */
  urls: string[];
  links: string[];
}

async function describeSubject({ identity, local }: Subject, platform?: Platform): Promise<Description> {
  const [deployments, urls, storage, linked] = await Promise.all([
    platform ? listDevObjects(platform, identity, [TYPES.deployment]) : [],
    listUrls(local ?? identity, platform),
    listStorage(local ?? identity, platform),
    platform ? linkedServices(platform, identity) : [],
  ]);
  const deployment = mainDeployment(deployments, identity);
  const pushed = platform && deployment && pushedDocument(deployment, platform.namespace);
  const state = pushed ? 'Pushed' : platform ? 'Not Pushed' : 'Unknown';
  const base = local ? localDocument(local, state, platform?.namespace) : pushed;
  if (!base) throw noSuchComponent(identity, platform?.namespace ?? '');

  const pushedPorts = deployment?.spec?.template.spec.containers.flatMap(({ ports }) => ports ?? []) ?? [];
  const ports = local
    ? endpointsOf(local.devfile).map((it) => it.targetPort)
    : pushedPorts.map((it) => it.containerPort);
  const spec = {
    ...base.spec,
    env: distinctVariables([...(base.spec.env ?? []), ...(pushed?.spec.env ?? [])]),
    urls: listDocument(urls),
    storages: listDocument(storage),
    ports: unlessEmpty([...new Set(ports)].map(String)),
    debugPort: local?.debugPort,
  };
  return {
    document: { ...base, spec, status: { state, linkedServices: unlessEmpty<object>(linked) } },
    urls: urls.map(
      (url) =>
        `${urlAddress(url) ?? '<provided by the platform>'} exposed via ${url.spec.port} (${url.metadata.name}, ${url.status.state})`,
    ),
    links: local ? listLinks(local).map(({ target }) => target) : linked.map(({ ServiceName }) => ServiceName),
  };
}

/** odo 2's `describe`: the folder and the platform merged, or the folder alone when the platform is away. */
export async function describe(context: Context, query: ComponentQuery, name?: string): Promise<Description> {
  const subject = await findSubject(context, query, name);
  const read = async (): Promise<Description> => describeSubject(subject, await openToLook(context, subject.where));
  if (!subject.local) return read();
  return (await unlessAway(context, read)) ?? describeSubject(subject);
}
