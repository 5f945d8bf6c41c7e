/**
 * A service that consists of several objects (built-in, Template or Service Catalog) is saved as a record of the
 * request. The record is a ConfigMap, so that other tools can still use the devfile.
 */
import { UserError } from '../../base/errors.js';
import { type KubeObject, type Labels, type ObjectMeta, TYPES } from '../../kube/object.js';
import { isObject, isTextMap, readAnnotation } from '../../kube/stored-json.js';
import { checkDnsLabel, fitName } from '../../base/names.js';
import { appSelector } from '../../render/labels.js';

const SOURCES = ['builtin', 'template', 'catalog'] as const;
export type ServiceSource = (typeof SOURCES)[number];

export const SERVICE_LABEL = 'odo.dev/service';
const SOURCE_LABEL = 'odo.dev/service-source';
const TYPE = 'odo.dev/service-type';
const RECORD = 'odo.dev/service-record';
const PLAN = 'odo.dev/service-plan';
/** Names the parameters whose values are kept in a Secret, and not in the manifest. */
export const SECRET_PARAMETERS = 'odo.dev/secret-parameters';

export interface ServiceRecord {
  name: string;
  source: ServiceSource;
  type: string;
  plan?: string;
  parameters: Record<string, string>;
  secretParameters: string[];
}

export function isServiceRecord(object: KubeObject): boolean {
  return object.kind === TYPES.configMap.kind && object.metadata.labels?.[SOURCE_LABEL] !== undefined;
}

export function secretParametersOf(object: KubeObject): string[] {
  return object.metadata.annotations?.[SECRET_PARAMETERS]?.split(',').filter(Boolean) ?? [];
}

export function readServiceRecord(object: KubeObject): ServiceRecord {
  const { name, labels, annotations } = object.metadata;
  const source = SOURCES.find((known) => known === labels?.[SOURCE_LABEL]);
  const type = annotations?.[TYPE];
  if (!source || !type) {
    throw new UserError(`The manifest of service "${name}" does not specify the service's source and type.`, {
      hint: `It needs the label ${SOURCE_LABEL} (${SOURCES.join(', ')}) and the annotation ${TYPE}.`,
    });
  }
  const entries = Object.entries((object.data ?? {}) as Record<string, string | number | boolean>);
  return {
    name: checkDnsLabel(name, 'service name'),
    source,
    type,
    plan: annotations?.[PLAN],
    parameters: Object.fromEntries(entries.map(([key, value]) => [key, String(value)])),
    secretParameters: secretParametersOf(object),
  };
}

export function recordManifest({ name, source, type, plan, parameters, secretParameters }: ServiceRecord): KubeObject {
  const annotations = {
    [TYPE]: type,
    ...(plan && { [PLAN]: plan }),
    ...(secretParameters.length > 0 && { [SECRET_PARAMETERS]: secretParameters.join(',') }),
  };
  return {
    ...TYPES.configMap,
    metadata: { name, labels: { [SOURCE_LABEL]: source }, annotations },
    ...(Object.keys(parameters).length > 0 && { data: parameters }),
  };
}

/** Omits `app.kubernetes.io/instance`, because that label would make the service look like a component. */
export function serviceLabels(name: string, app: string): Labels {
  return { ...appSelector(app), app, [SERVICE_LABEL]: name };
}

/** The prefix avoids clashes with the objects of a component that has the same name. */
export function serviceObjectName(name: string, app: string): string {
  return fitName(`svc-${name}-${app}`);
}

/**
 * Returns the metadata of the one object that represents the service on the platform. Listings look for that object.
 */
export function recordMetadata(record: ServiceRecord, app: string): ObjectMeta {
  return {
    name: serviceObjectName(record.name, app),
    labels: { ...serviceLabels(record.name, app), [SOURCE_LABEL]: record.source },
    annotations: { [RECORD]: JSON.stringify(recordManifest(record)) },
  };
}

/** The record that `recordMetadata` left on an object. */
export function storedRecord(object: KubeObject): ServiceRecord | undefined {
  const isRecordManifest = (value: unknown): value is KubeObject =>
    isObject(value) && isServiceRecord(value) && isTextMap(value.metadata.annotations) && isTextMap(value.data ?? {});
  const manifest = readAnnotation(object, RECORD, isRecordManifest);
  return manifest && readServiceRecord(manifest);
}
