import { once } from 'node:events';
import { join } from 'node:path';
import SwaggerParser from '@apidevtools/swagger-parser';
import Ajv from 'ajv';
import { JSONRPCClient } from 'json-rpc-2.0';
import { expect } from 'vitest';
import WebSocket from 'ws';
import { freePort, ROOT, type Sandbox } from '../../support/index.js';

const openApi = await SwaggerParser.validate(join(ROOT, 'docs/openapi.yaml'));

function checkAgainstOpenApi(method: string, path: string, status: number, body: unknown) {
  const responses =
    openApi.paths[path.split('?')[0].replace(/^(\/operations)\/.+/, '$1/{id}')]?.[method.toLowerCase()]?.responses;
  const documented = responses?.[status] ?? (status >= 400 && openApi.components.responses.Error);
  expect(documented, `${method} ${path} answered ${status}`).toBeTruthy();
  const validate = new Ajv().compile(documented.content['application/json'].schema);
  expect(validate(body) ? [] : validate.errors).toEqual([]);
}

/** Starts a session, and gives the clients of its API. */
export async function startSession(box: Sandbox, command: string) {
  const port = await freePort();
  const program = box.start(`${command} --api-server-port ${port} --port-forward ${await freePort()}:${box.port}`);
  const [, tokenFile] = await program.waitFor(/Control API at \S+ token in (.+)\n/);
  await program.waitFor(/Watching for changes|Not watching/);
  return { program, port, tokenFile, ...clientsOf(box, port, box.read(tokenFile)) };
}

/** The two clients of a control API: curl, and json-rpc-2.0 over ws. */
export function clientsOf(box: Sandbox, port: number, token: string) {
  const headers = { Authorization: `Bearer ${token}` };
  const base = `127.0.0.1:${port}/api/v1`;
  const curl = (path: string, all: object, more: string[]) => {
    const named = Object.entries(all).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
    return ['curl', '-sSN', ...named, ...more, `http://${base}${path}`];
  };

  /** Every answer is checked against docs/openapi.yaml. */
  async function rest(method: string, path: string, body?: object | string, more: object = {}) {
    const data = body === undefined ? [] : ['--data-binary', '@-'];
    const argv = curl(path, { ...headers, ...more }, ['-X', method, '-w', '\\n%{http_code}', ...data]);
    const stdin = typeof body === 'object' ? JSON.stringify(body) : (body ?? '');
    const [text, status] = (await box.spawn(argv, { stdin }).succeeded()).stdout.split('\n');
    checkAgainstOpenApi(method, path, Number(status), JSON.parse(text));
    return { status: Number(status), body: JSON.parse(text) };
  }

  async function connect(more: object = {}, protocols: string[] = []) {
    const socket = new WebSocket(`ws://${base}/rpc`, protocols, { headers: { ...headers, ...more } });
    box.defer(() => socket.terminate());
    const rpc = new JSONRPCClient((request) => socket.send(JSON.stringify(request)));
    const notifications = [];
    const answers = [];
    socket.on('message', (text) => {
      const message = JSON.parse(String(text));
      if (message.method) return void notifications.push({ method: message.method, ...message.params });
      answers.push(message);
      rpc.receive(message);
    });
    await once(socket, 'open');
    const find = (method, operationId) =>
      notifications.find((item) => item.method === method && item.operationId === operationId);
    return {
      socket,
      rpc,
      notifications,
      /** The lines of output and logs so far. */
      lines: () =>
        notifications.filter(({ event }) => /^(output|app-log)$/.test(event?.type)).map(({ event }) => event.text),
      async finished({ operationId }) {
        await expect.poll(() => find('operation/finished', operationId)).toBeDefined();
        return find('operation/finished', operationId);
      },
      async raw(text: string) {
        socket.send(text);
        const before = answers.length;
        await expect.poll(() => answers.length).toBeGreaterThan(before);
        return answers.at(-1);
      },
    };
  }

  return { rest, connect, listen: (path) => box.spawn(curl(path, headers, ['-v'])) };
}
