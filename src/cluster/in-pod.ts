import { existsSync, statSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { readTextIfPresent } from '../base/text.js';
import type { Target } from './kubeconfig.js';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

/** The cluster, service account and namespace of the pod that odo runs in, if it runs in one. */
export function podTarget(): Target | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port, POD_NAMESPACE: namespace } = process.env;
  const [tokenFile, caFile] = [`${SERVICE_ACCOUNT}/token`, `${SERVICE_ACCOUNT}/ca.crt`];
  if (!host || !port || !existsSync(tokenFile) || statSync(tokenFile).isDirectory()) return undefined;
  const server = `https://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return {
    contextName: 'in-cluster',
    namespace: namespace || readTextIfPresent(`${SERVICE_ACCOUNT}/namespace`)?.text.trim() || 'default',
    cluster: { name: 'in-cluster', server, caFile: existsSync(caFile) ? caFile : undefined, skipTLSVerify: false },
    user: { name: 'service-account', tokenFile },
  };
}
