/** Builds the Secret that the pod reads from the connection details of a link's targets. */
import { createHash } from 'node:crypto';
import { UserError } from '../../base/errors.js';
import type { KubeObject, Labels } from '../../kube/object.js';
import { TextBudget } from '../../base/limits.js';
import { fitName, toDnsLabel } from '../../base/names.js';
import { LABELS } from '../../render/labels.js';
import { type Binding, bindingManifest, type BoundService } from './binding.js';
import { fillTemplate } from './go-template.js';
import { type Data, secretOf, textsOf, toData } from './secrets.js';

export const LINK_TARGET_LABEL = 'app.kubernetes.io/service-name';
const LINK_KIND_LABEL = 'app.kubernetes.io/service-kind';
/** Holds the link as JSON, so that odo can describe it without the devfile. */
export const LINK_ANNOTATION = 'odo.dev/link';

const STRATEGIES = new Map([
  ['none', '{{ .name }}'],
  ['lowercase', '{{ .name | lower }}'],
  ['uppercase', '{{ .service.kind | upper }}_{{ .name | upper }}'],
]);

export interface Offer {
  service: BoundService;
  /** Absent for a component that is not pushed yet. */
  object?: KubeObject;
  data: Data;
  /** The address of the target, if it is a component. */
  address?: { component: string; host: string; port?: number };
}

export function variableName(text: string): string {
  return text.toUpperCase().replace(/[^A-Z0-9_]/g, '_');
}

export function checkKey(key: string, what: string): string {
  if (/^[-.\w]{1,253}$/.test(key) && key !== '.' && !key.startsWith('..')) return key;
  throw new UserError(`${what} produces "${key}", which is not a valid variable or file name.`, {
    hint: 'Use letters, digits, "_", "-" and ".".',
  });
}

export function applyNamingStrategy(strategy: string, service: { kind: string; name: string }, name: string): string {
  const what = 'The naming strategy';
  if (!STRATEGIES.has(strategy) && !strategy.includes('{{')) {
    throw new UserError(`"${strategy}" is not a naming strategy.`, {
      hint: `Use ${[...STRATEGIES.keys()].join(', ')}, or a template such as "DB_{{ .name | upper }}".`,
    });
  }
  const data = { service, name: name.replace(/[^-.\w]/g, '_') };
  return checkKey(fillTemplate(STRATEGIES.get(strategy) ?? strategy, data, what), what);
}

function addressData({ component, host, port }: NonNullable<Offer['address']>, asFiles: boolean): Data {
  const nameOf = (key: string): string => (asFiles ? key : variableName(`COMPONENT_${component}_${key}`));
  return toData({ [nameOf('host')]: host, ...(port && { [nameOf('port')]: String(port) }) });
}

/** The variables or files of a link. */
export function linkData(binding: Binding, offers: Offer[]): Data {
  const strategy = binding.namingStrategy ?? (binding.asFiles ? 'none' : 'uppercase');
  const data: Data = new Map();
  for (const offer of offers) {
    for (const [key, value] of offer.data) data.set(applyNamingStrategy(strategy, offer.service, key), value);
    for (const [key, value] of offer.address ? addressData(offer.address, binding.asFiles) : []) data.set(key, value);
  }
  for (const [key, value] of toData(binding.overrides ?? {})) data.set(key, value);

  // Some shells do not pass on variables with names like PORT_HTTP-8080, so add a copy under a portable name.
  for (const [key, value] of binding.asFiles ? [] : [...data]) {
    const plain = key.replace(/\W/g, '_');
    if (!data.has(plain)) data.set(plain, value);
  }

  const fields = {
    ...textsOf(new Map(offers.flatMap((offer) => [...offer.data]))),
    ...Object.fromEntries(offers.map(({ service, object }) => [service.id ?? service.name, object])),
    ...textsOf(data),
  };
  const budget = new TextBudget(`The mappings of link "${binding.name}" expand to`);
  for (const { name, value } of binding.mappings) {
    const text = budget.spend(fillTemplate(value, fields, `The mapping "${name}"`));
    data.set(checkKey(name, 'A mapping'), Buffer.from(text));
  }
  return data;
}

/** @param target the link's target, as `odo describe` shows it */
export function linkSecret(binding: Binding, data: Data, target: string, componentLabels: Labels): KubeObject {
  const labels = {
    ...componentLabels,
    [LABELS.link]: fitName(binding.name),
    [LINK_TARGET_LABEL]: fitName(target.replace(/[^-.\w]/g, '-')),
    [LINK_KIND_LABEL]: binding.services[0]!.kind,
  };
  // Mappings are left out: they may contain a password, and annotations are displayed more widely than Secret data.
  const annotations = { [LINK_ANNOTATION]: JSON.stringify(bindingManifest({ ...binding, mappings: [] })) };
  const secret = secretOf({ name: '', labels, annotations }, data);
  const hash = createHash('sha1').update(JSON.stringify(secret.data)).digest('hex').slice(0, 8);
  secret.metadata.name = `${toDnsLabel(binding.name, 54)}-${hash}`;
  return secret;
}
