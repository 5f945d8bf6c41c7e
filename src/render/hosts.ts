/** Chooses the host of an Ingress, so that two components do not answer at one address, and makes that of a Route fit. */
import { fitName, MAX_LABEL_LENGTH, shortHash } from '../base/names.js';
import type { Ingress } from '../kube/kinds.js';
import { hasLabels, type KubeObject, type ObjectMeta } from '../kube/object.js';
import { type ComponentIdentity, componentSelector, type Mode, modeOf } from './labels.js';

/** On an Ingress whose host is not the one that its URL asks for: the one that it asks for. */
const ASKED_HOST_ANNOTATION = 'odo.dev/asked-host';

export interface HostFacts {
  /** Unknown without a cluster. */
  namespace?: string;
  /** Every Ingress of the namespace. */
  ingresses?: readonly Ingress[];
}

export interface HostRequest {
  component: ComponentIdentity;
  mode: Mode;
  /** The name of the Ingress, which may exist already. */
  objectName: string;
  /** The host is `<label>.<domain>`, unless that has to be made unique. */
  label: string;
  domain: string;
  path: string;
  /** The label is one that any component may have, such as `http`. */
  isGeneric: boolean;
}

export interface HostChoice {
  host: string;
  annotations?: Record<string, string>;
  /** Someone else's Ingress at `address`. With `avoided`, that is why a new Ingress gets another host. */
  clash?: { rival: KubeObject; address: string; avoided: boolean };
}

/** With this annotation OpenShift takes a host of any length. */
const ANY_HOST_ANNOTATION = 'route.openshift.io/allow-non-dns-compliant-host';
const SHORTEST_ROUTE_NAME = 4;

/** OpenShift's host for a Route starts with the label `<route>-<project>`, and it refuses one of over 63 characters. */
function roomForRouteName({ namespace = '' }: HostFacts): number {
  return MAX_LABEL_LENGTH - 1 - namespace.length;
}

/** A name that fits stays as it is, and so does the host of every Route that OpenShift has accepted. */
export function fitRouteName({ name, annotations }: ObjectMeta, facts: HostFacts = {}): string {
  const room = roomForRouteName(facts);
  if (name.length <= room || room < SHORTEST_ROUTE_NAME || annotations?.[ANY_HOST_ANNOTATION] === 'true') return name;
  return room < 8 ? shortHash(name, room) : fitName(name, room);
}

/** For a project whose name leaves no room at all. The router then adds its domain to this label. */
export function routeSubdomain({ name, annotations }: ObjectMeta, facts: HostFacts = {}): string | undefined {
  const isNeeded = roomForRouteName(facts) < SHORTEST_ROUTE_NAME && annotations?.[ANY_HOST_ANNOTATION] !== 'true';
  return isNeeded ? fitName(`${name}-${facts.namespace}`) : undefined;
}

const withoutLastSlash = (path = ''): string => path.replace(/\/$/, '');

/** Components may share a host at different paths, as a front end and its API do. */
function serves({ spec }: Ingress, host: string, path: string): boolean {
  return !!spec?.rules?.some(
    (rule) =>
      rule.host === host && rule.http?.paths.some((each) => withoutLastSlash(each.path) === withoutLastSlash(path)),
  );
}

function uniqueLabel({ component: { name, app }, label }: HostRequest, namespace: string | undefined): string {
  const parts = [label, !label.startsWith(`${name}-`) && name, app !== 'app' && app, namespace];
  return fitName(parts.filter(Boolean).join('-'));
}

export function chooseHost(request: HostRequest, { namespace, ingresses = [] }: HostFacts): HostChoice {
  const { component, mode, objectName, label, domain, path, isGeneric } = request;
  const present = ingresses.filter(({ metadata }) => !metadata.deletionTimestamp);
  const rivals = present.filter((each) => !hasLabels(each, componentSelector(component)) || modeOf(each) !== mode);
  const rivalAt = (host: string): Ingress | undefined => rivals.find((each) => serves(each, host, path));

  const own = uniqueLabel(request, namespace);
  const [plain, unique] = [`${label}.${domain}`, `${own}.${domain}`];
  // Names with dashes can join to the same label.
  const hashed = `${fitName(own, 56)}-${shortHash(`${component.app}/${component.name}`, 6)}.${domain}`;
  const asked = isGeneric ? unique : plain;

  const pushed = present.find((each) => each.metadata.name === objectName && !rivals.includes(each));
  const pushedHost = pushed?.spec?.rules?.[0]?.host;
  const askedBefore = pushed?.metadata.annotations?.[ASKED_HOST_ANNOTATION] ?? pushedHost;
  const kept = pushedHost === plain || askedBefore === asked ? pushedHost : undefined;
  const host = kept ?? [asked, unique].find((each) => !rivalAt(each)) ?? hashed;

  const contested = kept ?? asked;
  const rival = rivalAt(contested);
  return {
    host,
    annotations: host === asked ? undefined : { [ASKED_HOST_ANNOTATION]: asked },
    clash: rival && { rival, address: contested + withoutLastSlash(path), avoided: !kept },
  };
}
