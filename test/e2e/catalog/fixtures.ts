import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { parse } from 'yaml';
import { devfile, type Sandbox } from '../../support/index.js';

export const zip = (files: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]))));

export const digestOf = (bytes: string | Buffer) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

export const devfileIn = (project) => parse(project.read('devfile.yaml'));

export const filesIn = (project) => (fs.readdirSync(project.dir, { recursive: true }) as string[]).sort();

/** A stack's devfile, whose description tells it from others of its name. */
export const stack = (description: string, rest: object = {}, metadata: object = {}) =>
  devfile({ rest: { metadata: { name: 'stack', description, version: '1.0.0', ...metadata }, ...rest } });

/** A repository on the branch `main`, with a first commit. */
export function gitRepository(box: Sandbox, name: string, files: Record<string, string>) {
  const project = box.component(name);
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.test'];
  const git = (...args: string[]) =>
    execFileSync('git', [...identity, ...args], { cwd: project.dir, env: box.env, stdio: 'pipe' })
      .toString()
      .trim();
  const commit = (changes: Record<string, string>) => {
    project.write(changes);
    git('add', '--all', '--force');
    git('commit', '--message', 'change');
    return git('rev-parse', 'HEAD');
  };
  git('init', '--initial-branch', 'main');
  return { dir: project.dir, git, commit, first: commit(files) };
}

type Route = string | Buffer | http.RequestListener;

interface ServerOptions {
  /** Served where no route matches. */
  folder?: string;
  /** Any other `Authorization` header gets a 401. */
  authorization?: string;
  tls?: https.ServerOptions;
}

/** A web server on loopback. */
export async function serve(box: Sandbox, routes: Record<string, Route>, options: ServerOptions = {}) {
  const requests: { path: string; authorization?: string }[] = [];
  const answer: http.RequestListener = (request, response) => {
    const { authorization } = request.headers;
    const path = request.url!.split('?')[0];
    requests.push({ path, authorization });
    if (options.authorization && authorization !== options.authorization) {
      return response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="test"' }).end();
    }
    const file = options.folder && join(options.folder, path);
    const isFile = file && fs.statSync(file, { throwIfNoEntry: false })?.isFile();
    const route = routes[path] ?? (isFile ? fs.readFileSync(file) : undefined);
    if (typeof route === 'function') route(request, response);
    else response.writeHead(route === undefined ? 404 : 200).end(route);
  };
  const server = options.tls ? https.createServer(options.tls, answer) : http.createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as { port: number }).port}`;
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  box.defer(close);
  return { host, url: `${options.tls ? 'https' : 'http'}://${host}`, requests, close };
}
