/** The envelope of odo 2's JSON. */
export interface Document {
  kind: string;
  apiVersion: string;
  metadata: { name?: string; creationTimestamp?: null };
}

export function document(kind: string, name?: string): Document {
  return { kind, apiVersion: 'odo.dev/v1alpha1', metadata: name ? { name, creationTimestamp: null } : {} };
}
