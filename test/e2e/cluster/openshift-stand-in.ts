import { createHash, randomUUID } from 'node:crypto';
import https from 'node:https';
import { generate } from 'selfsigned';
import { admin, type Sandbox } from '../../support/index.js';
import { apiServerAddress, listen, textOf } from './direct.js';

export const TOKEN = 'sha256~issued-by-the-stand-in';
const digest = (text: string) => createHash('sha256').update(text).digest('base64url');

export function loopbackCertificate() {
  const extensions = [{ name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] }];
  const subject = [{ name: 'commonName', value: randomUUID() }];
  return generate(subject, { keyType: 'ec', algorithm: 'sha256', extensions });
}

/**
 * OpenShift's OAuth server cannot run here. This stands in for it, in front of the real API server, which gets
 * every other request, with `realToken` in place of the token issued here.
 */
export async function startOAuthFront(box: Sandbox, realToken: string, account: string) {
  const { cert, private: key } = await loopbackCertificate();
  const ca = Buffer.from(admin.config.clusters[0].cluster['certificate-authority-data'], 'base64');
  const front = { url: '', cert, valid: false, passwordsSeen: 0 };
  let challenge;

  const routes = {
    '/.well-known/oauth-authorization-server': (_request, response) =>
      response.end(
        JSON.stringify({
          issuer: front.url,
          authorization_endpoint: `${front.url}/oauth/authorize`,
          token_endpoint: `${front.url}/oauth/token`,
          code_challenge_methods_supported: ['plain', 'S256'],
        }),
      ),
    '/oauth/authorize'({ headers }, response, query) {
      if (!headers['x-csrf-token'] || query.get('client_id') !== 'openshift-challenging-client')
        return response.writeHead(400).end();
      if (headers.authorization) front.passwordsSeen++;
      if (headers.authorization !== `Basic ${Buffer.from(account).toString('base64')}`) {
        return response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="openshift"' }).end();
      }
      challenge = query.get('code_challenge');
      response
        .writeHead(302, { Location: `/oauth/approve?then=${encodeURIComponent(query.get('redirect_uri'))}` })
        .end();
    },
    '/oauth/approve': (_request, response, query) =>
      response.writeHead(302, { Location: `${query.get('then')}?code=the-code` }).end(),
    async '/oauth/token'(request, response) {
      const form = new URLSearchParams(await textOf(request));
      front.valid = form.get('code') === 'the-code' && digest(form.get('code_verifier') ?? '') === challenge;
      response
        .writeHead(front.valid ? 200 : 400)
        .end(JSON.stringify({ access_token: front.valid ? TOKEN : undefined }));
    },
    [`/apis/oauth.openshift.io/v1/oauthaccesstokens/sha256~${digest(TOKEN.slice('sha256~'.length))}`](
      request,
      response,
    ) {
      if (request.method === 'DELETE') front.valid = false;
      response.end('{}');
    },
  };

  const server = https.createServer({ cert, key }, (request, response) => {
    const { pathname, searchParams } = new URL(request.url, front.url);
    if (routes[pathname]) return routes[pathname](request, response, searchParams);
    const headers = { ...request.headers };
    if (front.valid && headers.authorization === `Bearer ${TOKEN}`) headers.authorization = `Bearer ${realToken}`;
    const options = { ...apiServerAddress(), ca, agent: false, method: request.method, path: request.url, headers };
    request.pipe(
      https.request(options, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))),
    );
  });
  front.url = `https://127.0.0.1:${await listen(box, server)}`;
  return front;
}
