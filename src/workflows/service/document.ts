import { ODO_API_VERSION } from '../../base/api-version.js';

/** The envelope of odo 2's JSON. */
export interface Document {
  kind: string;
  apiVersion: string;
  metadata: { name?: string; creationTimestamp?: null };
}

export function document(kind: string, name?: string): Document {
  return { kind, apiVersion: ODO_API_VERSION, metadata: name ? { name, creationTimestamp: null } : {} };
}
