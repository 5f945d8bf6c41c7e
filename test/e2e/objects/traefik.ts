import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { vi } from 'vitest';
import { freePort, httpGet, ROOT, type Sandbox } from '../../support/index.js';
import { bodyOf } from '../../support/network.js';

/** Runs Traefik on loopback for the Ingresses of the sandbox's namespace. Returns a function that opens a URL through it. */
export async function startTraefik(box: Sandbox) {
  const installer = [join(ROOT, 'test/cluster/conda-packages'), 'traefik=3'];
  const folder = (await box.spawn(installer, { env: process.env, stdin: '' }).succeeded()).stdout.trim();
  const [plain, secure] = [await freePort(), await freePort()];
  const options = [
    '--global.checkNewVersion=false',
    '--global.sendAnonymousUsage=false',
    `--entryPoints.web.address=127.0.0.1:${plain}`,
    `--entryPoints.websecure.address=127.0.0.1:${secure}`,
    '--entryPoints.websecure.http.tls=true',
    '--ping.entryPoint=web',
    '--providers.providersThrottleDuration=100ms',
    `--providers.kubernetesIngress.namespaces=${box.namespace}`,
  ];
  box.spawn([join(folder, 'traefik'), ...options], { env: { KUBECONFIG: process.env.TEST_KUBECONFIG } });
  await vi.waitFor(() => httpGet(`http://127.0.0.1:${plain}/ping`), { timeout: 60_000, interval: 200 });

  /** @param ca the certificate that an https URL must present */
  return (address: string, ca?: Buffer) => {
    const { protocol, host, pathname } = new URL(address);
    const [client, port] = protocol === 'https:' ? [https, secure] : [http, plain];
    const request = { host: '127.0.0.1', port, path: pathname, headers: { host }, servername: host, ca, agent: false };
    return new Promise<string>((resolve, reject) => {
      client.get(request, (response) => bodyOf(response, address).then(resolve, reject)).on('error', reject);
    });
  };
}
