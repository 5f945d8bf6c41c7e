/** Turns the arguments and flags of `service create` into a manifest. This module changes nothing. */
import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import type { KubeObject } from '../kube/object.js';
import { checkDnsLabel, toDnsLabel } from '../base/names.js';
import { decodeYaml } from '../base/yaml.js';
import { parseManifest } from '../devfile/manifests.js';
import { LAST_APPLIED } from '../kube/secret-values.js';
import { BUILTINS, withDefaults } from './render/builtin.js';
import { isServiceRecord, readServiceRecord, recordManifest, type ServiceRecord } from './render/record.js';
import { missingParameters, type Schema, withParameters } from './render/schema.js';
import { extractSecrets } from './render/secret-fields.js';
import { isSensitive } from '../base/sensitive.js';
import { type Context, warn } from '../base/context.js';
import { chooseFromCatalog, choosePlan } from './catalog.js';
import { isServiceKind } from './cluster-kinds.js';
import { describeKind, findKind, type Operator, type OperatorKind } from './providers/operators.js';
import { parsePairs } from './pairs.js';
import type { Offering } from './providers/provider.js';
import type { ServiceScope } from './scope.js';

export interface ServiceRequest {
  /** The type, then a kind or a name or both; with a file, only a name. */
  words: string[];
  crd?: string;
  plan?: string;
  parameters?: string[];
  fromFile?: string;
  dryRun?: boolean;
}

export interface ServiceDraft {
  /** The manifest to save in the devfile: a custom resource without its credentials, or a service record. */
  manifest: KubeObject;
  record?: ServiceRecord;
  secrets: Record<string, string>;
}

/** The parameters by which OpenShift's templates name their objects. */
const NAME_PARAMETERS = ['NAME', 'DATABASE_SERVICE_NAME'];

function soleName(words: string[]): string | undefined {
  if (words.length < 2) return words[0];
  throw new UserError(`The argument "${words[1]}" is unexpected.`, { hint: 'See `odo service create --help`.' });
}

function refuseMissing(word: string, schema: Schema | undefined, values: unknown): void {
  const missing = missingParameters(schema, values);
  if (missing.length === 0) return;
  throw new UserError(`${word} needs a value for ${missing.join(', ')}.`, {
    hint: `Give each with -p NAME=VALUE; \`odo catalog describe service ${word}\` explains them.`,
  });
}

export function isSecretParameter(name: string, schema: Schema | undefined): boolean {
  const display = (schema as Record<string, unknown> | undefined)?.['x-display-type'];
  return isSensitive(name) || schema?.format === 'password' || display === 'password';
}

function draftRecord(offering: Offering, request: ServiceRequest, given: Record<string, string>): ServiceDraft {
  if (request.crd) throw new UserError(`--crd applies only to operators, and ${offering.name} is not an operator.`);
  const { source, name: type } = offering;
  const { name: plan, schema } = choosePlan(offering, request.plan);
  const name = checkDnsLabel(soleName(request.words.slice(1)) ?? toDnsLabel(type), 'service name');
  refuseMissing(type, schema, withParameters({}, schema, given));

  // The defaults are saved too, so that a later release of odo cannot start another version on the same data.
  const builtin = BUILTINS.find((candidate) => source === 'builtin' && candidate.name === type);
  const values = builtin ? withDefaults(builtin, given) : { ...given };
  // Two services from one template need objects of different names.
  const naming = source === 'template' && name !== type && NAME_PARAMETERS.filter((key) => schema?.properties?.[key]);
  for (const [index, key] of (naming || []).entries()) values[key] ??= index === 0 ? name : `${name}-db`;

  const isSecret = ([key]: [string, string]): boolean => isSecretParameter(key, schema?.properties?.[key]);
  const secrets = Object.fromEntries(Object.entries(values).filter(isSecret));
  const parameters = Object.fromEntries(Object.entries(values).filter((entry) => !isSecret(entry)));
  const record = { name, source, type, plan, parameters, secretParameters: Object.keys(secrets) };
  return { manifest: recordManifest(record), record, secrets };
}

/** Removes the namespace and the fields that the server sets, so that the manifest can be applied anywhere. */
function portable({ status, metadata, ...rest }: KubeObject, name: string): KubeObject {
  const { apiVersion, kind, ...content } = rest;
  const { [LAST_APPLIED]: applied, ...annotations } = metadata.annotations ?? {};
  if (!/^[a-z0-9]([-.a-z0-9]{0,251}[a-z0-9])?$/.test(name)) checkDnsLabel(name, 'service name');
  const kept = {
    ...(metadata.labels && { labels: metadata.labels }),
    ...(Object.keys(annotations).length > 0 && { annotations }),
  };
  return { apiVersion, kind, metadata: { name, ...kept }, ...content };
}

async function chooseKind(context: Context, { name, kinds }: Operator, dryRun?: boolean): Promise<OperatorKind> {
  const [first] = kinds;
  if (!first) throw new UserError(`The operator ${name} provides no kinds to create a service from.`);
  if (kinds.length === 1) return first;
  const hint = `Specify a kind, as in ${name}/${first.kind}. The kinds are: ${kinds.map(({ kind }) => kind).join(', ')}.`;
  if (dryRun) {
    warn(context, `No kind was specified, so odo shows ${first.kind}, the operator's first kind.`, { hint });
    return first;
  }
  if (!context.prompter) throw new UserError(`The operator ${name} has several kinds.`, { hint });
  return context.prompter.select(
    'Which kind of service?',
    kinds.map((value) => ({ value, label: value.kind })),
  );
}

async function draftCustomResource(
  context: Context,
  { platform }: ServiceScope,
  { operator, kind: named }: { operator: Operator; kind?: OperatorKind },
  request: ServiceRequest,
  given: Record<string, string>,
): Promise<ServiceDraft> {
  if (request.plan) throw new UserError(`--plan is for the Service Catalog, and ${operator.name} is an operator.`);
  const words = request.words.slice(1);
  // A kind contains capital letters and a name does not, which tells the two apart.
  const kindWord =
    request.crd ?? (!named && (words.length > 1 || /[A-Z]/.test(words[0] ?? '')) ? words.shift() : undefined);
  const kind = kindWord
    ? findKind(operator, kindWord)
    : (named ?? (await chooseKind(context, operator, request.dryRun)));
  const name = soleName(words) ?? kind.kind.toLowerCase();

  if (kind.example && Object.keys(given).length === 0) return { manifest: portable(kind.example, name), secrets: {} };
  const { schema } = await describeKind(context, platform, kind);
  const spec = withParameters({}, schema, given);
  if (!request.dryRun) refuseMissing(`${operator.name}/${kind.kind}`, schema, spec);
  return extractSecrets(portable({ apiVersion: kind.apiVersion, kind: kind.kind, metadata: { name }, spec }, name));
}

async function draftFromFile(
  context: Context,
  scope: ServiceScope,
  { fromFile: file = '', words }: ServiceRequest,
  given: Record<string, string>,
): Promise<ServiceDraft> {
  const bytes = readIfPresent(file);
  if (!bytes) throw new UserError(`There is no file ${file}.`, { hint: 'Check the value of --from-file.' });
  const [first, second] = parseManifest(decodeYaml(bytes, file), file);
  if (!first || second) {
    throw new UserError(
      `${file} holds ${first ? 'several objects' : 'no object'}, but a service must be exactly one object.`,
      {
        position: second?.locate(),
        hint: '`odo service create TYPE --dry-run` prints a file to start from.',
      },
    );
  }
  const object = portable(first.object, soleName(words) ?? first.object.metadata.name);
  if (isServiceRecord(object)) {
    const saved = readServiceRecord(object);
    const request = { words: [saved.type, saved.name], plan: saved.plan };
    const choice = await chooseFromCatalog(context, scope, saved.type, saved.source !== 'builtin');
    if (!('offering' in choice))
      throw new UserError(`${saved.type} is an operator, so it cannot be the type of a service record.`, {
        position: first.locate(),
      });
    return draftRecord(choice.offering, request, { ...saved.parameters, ...given });
  }
  if (!isServiceKind(object)) {
    throw new UserError(`${object.kind} is not a kind that an operator adds.`, {
      position: first.locate(['kind']),
      hint: 'Add it to the devfile as a `kubernetes` component; a Secret can be linked as it is, with `odo link Secret/NAME`.',
    });
  }
  if (Object.keys(given).length === 0) return extractSecrets(object);
  const { schema } = await describeKind(context, scope.platform, object);
  return extractSecrets({ ...object, spec: withParameters(object.spec, schema, given) });
}

export async function draftService(
  context: Context,
  scope: ServiceScope,
  request: ServiceRequest,
): Promise<ServiceDraft> {
  const given = parsePairs(request.parameters, '-p');
  if (request.fromFile) return draftFromFile(context, scope, request, given);
  const choice = await chooseFromCatalog(context, scope, request.words[0] ?? '', !!request.plan);
  return 'offering' in choice
    ? draftRecord(choice.offering, request, given)
    : draftCustomResource(context, scope, choice, request, given);
}
