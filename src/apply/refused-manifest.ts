/** Traces the cluster's refusal of an object to its line in the component's manifests. */
import { UserError } from '../base/errors.js';
import { ApiError, fieldPath, schemaFaultIn } from '../cluster/errors.js';
import type { Component } from '../component/component.js';
import { locatedManifestObjects } from '../devfile/manifests.js';
import { describeObject } from '../kube/object.js';
import { automaticComponents } from '../objects/manifests.js';

/** Returns any other error as it is. */
export function inManifests(error: unknown, component: Component): unknown {
  if (!(error instanceof ApiError)) return error;
  const fault = schemaFaultIn(error.message);
  const { details } = error.body;
  const { kind, name } = fault ?? (error.status === 422 ? details : undefined) ?? {};
  const located = automaticComponents(component)
    .flatMap((source) => locatedManifestObjects(source))
    .find(({ object }) => object.kind === kind && object.metadata.name === name);
  if (!located) return error;
  const message = fault
    ? `${describeObject(located.object)} is not valid at ${fault.field}: ${fault.problem}.`
    : error.message;
  const position = located.locate(fieldPath(fault?.field ?? details?.causes?.[0]?.field));
  return new UserError(message, { position, hint: error.hint });
}
