import type { IncomingMessage, ServerResponse } from 'node:http';
import https from 'node:https';
import { parse, stringify } from 'yaml';
import { admin, type Sandbox } from '../../support/index.js';
import { apiServerAddress, listen } from './direct.js';
import { loopbackCertificate } from './openshift-stand-in.js';

type Handler = (name: string, request: IncomingMessage, response: ServerResponse) => unknown;

/**
 * Points the sandbox at a server in front of the real API server, for what no CRD can stand in for. A request whose
 * `METHOD path` matches goes to that handler, with the pattern's group; any other is passed on.
 */
export async function startFront(box: Sandbox, handlers: [RegExp, Handler][]) {
  const { cert, private: key } = await loopbackCertificate();
  const ca = Buffer.from(admin.config.clusters[0].cluster['certificate-authority-data'], 'base64');
  const server = https.createServer({ cert, key }, (request, response) => {
    const { method, url: path, headers } = request;
    for (const [pattern, handle] of handlers) {
      const match = pattern.exec(`${method} ${path}`);
      if (match) return void handle(decodeURIComponent(match[1]), request, response);
    }
    const onward = https.request({ ...apiServerAddress(), ca, agent: false, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(response);
    });
    request.pipe(onward.on('error', () => response.destroy()));
    response.on('close', () => onward.destroy());
  });
  const kubeconfig = parse(box.read(box.kubeconfig));
  kubeconfig.clusters[0].cluster = {
    server: `https://127.0.0.1:${await listen(box, server)}`,
    'certificate-authority-data': Buffer.from(cert).toString('base64'),
  };
  box.write({ [box.kubeconfig]: stringify(kubeconfig) });
}
