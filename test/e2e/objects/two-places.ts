import { parse, stringify } from 'yaml';
import { createNamespace } from '../../support/cluster.js';
import { admin, type Sandbox } from '../../support/index.js';

/** Gives an administrator's sandbox a second namespace, and its kubeconfig a context for each, named after it. */
export async function addSecondPlace(box: Sandbox) {
  const namespaces = [box.namespace, `${box.namespace}-b`];
  await createNamespace(namespaces[1], 'restricted');
  box.defer(() => admin.request('DELETE', `/api/v1/namespaces/${namespaces[1]}`));
  const config = parse(box.read(box.kubeconfig));
  const [{ context }] = config.contexts;
  config.contexts = namespaces.map((namespace) => ({ name: namespace, context: { ...context, namespace } }));
  const switchTo = (name: string) => box.write({ [box.kubeconfig]: stringify({ ...config, 'current-context': name }) });
  switchTo(namespaces[0]);
  return { namespaces, switchTo };
}
