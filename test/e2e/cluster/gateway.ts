import http from 'node:http';
import https from 'node:https';
import tls from 'node:tls';
import { admin, type Sandbox } from '../../support/index.js';
import { apiServerAddress, listen, splice } from './direct.js';
import { loopbackCertificate } from './openshift-stand-in.js';

interface GatewayOptions {
  /** TLS settings, or false for plain HTTP. By default the certificate is self-signed. */
  tls?: https.ServerOptions | false;
  /** `drop` forwards an upgrade as a plain request, as nginx does unless told otherwise. */
  webSockets?: 'pass' | 'drop' | 'refuse';
  /** Answers in the server's place, and returns something truthy if it has. It sees upgrades too. */
  intercept?: (request: http.IncomingMessage, response: http.ServerResponse) => unknown;
  /** The gateway's own tokens, and those of the cluster that they stand for. */
  tokens?: Record<string, string>;
}

/** A reverse proxy on loopback, in front of the real API server. Like Rancher, it serves it below `/k8s/clusters/NAME` too. */
export async function startGateway(box: Sandbox, options: GatewayOptions = {}) {
  const { webSockets = 'pass', intercept, tokens = {} } = options;
  const { cert, private: key } = await loopbackCertificate();
  const ca = Buffer.from(admin.config.clusters[0].cluster['certificate-authority-data'], 'base64');
  const upstream = { ...apiServerAddress(), ca };
  /** What clients sent on their WebSockets. */
  const uploaded: Buffer[] = [];

  const translate = ({ url, method, headers }: http.IncomingMessage) => {
    const token = tokens[headers.authorization?.replace('Bearer ', '')];
    const path = url.replace(/^\/k8s\/clusters\/\w+/, '');
    return { method, path, headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) } };
  };
  const forward = (request, response) => {
    if (intercept?.(request, response)) return;
    if (request.headers.upgrade && webSockets === 'refuse') return response.writeHead(403).end('<h1>Forbidden</h1>');
    const translated = translate(request);
    for (const name of ['upgrade', 'connection', 'host']) delete translated.headers[name];
    const onward = https.request({ ...upstream, ...translated, agent: false }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(response);
    });
    response.on('close', () => onward.destroy());
    request.pipe(onward).on('error', () => response.destroy());
  };
  const server =
    options.tls === false ? http.createServer(forward) : https.createServer({ cert, key, ...options.tls }, forward);
  if (webSockets === 'pass') {
    server.on('upgrade', (request, client) => {
      const response = new http.ServerResponse(request);
      response.assignSocket(client.on('error', () => {}));
      if (intercept?.(request, response)) return;
      response.detachSocket(client);
      const { path, headers } = translate(request);
      const onward = tls.connect(upstream);
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      onward.write(`GET ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
      splice(client, onward);
      client.on('data', (bytes) => uploaded.push(bytes));
    });
  }
  const port = await listen(box, server);
  return { url: `${options.tls === false ? 'http' : 'https'}://127.0.0.1:${port}`, cert, uploaded };
}
