import { expect } from 'vitest';
import { admin, type Sandbox } from '../../support/index.js';

/** Replaces the rights of the sandbox's user, and waits until the old ones are gone. */
export async function grantOnly(box: Sandbox, rules: object[]) {
  const rbac = `/apis/rbac.authorization.k8s.io/v1/namespaces/${box.namespace}`;
  await admin.request('POST', `${rbac}/roles`, { metadata: { name: 'listed' }, rules });
  await admin.request('POST', `${rbac}/rolebindings`, {
    metadata: { name: 'listed' },
    roleRef: { apiGroup: 'rbac.authorization.k8s.io', kind: 'Role', name: 'listed' },
    subjects: [{ kind: 'ServiceAccount', name: 'developer', namespace: box.namespace }],
  });
  await admin.request('DELETE', `${rbac}/rolebindings/developer`);
  const asDeveloper = `--as system:serviceaccount:${box.namespace}:developer`;
  await expect.poll(() => box.kubectl(`auth can-i create roles ${asDeveloper}`).catch(() => 'no')).toBe('no');
}
