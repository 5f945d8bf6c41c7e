import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { devfile, server, type DevfileOptions } from './app.js';
import { freePort } from './network.js';
import { inTerminal, type RunOptions } from './program.js';
import type { Sandbox } from './sandbox.js';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'bin/odo.cjs');

/** A command line: words split at spaces, or a list of words. */
export type Words = string | string[];
export const wordsOf = (words: Words) => (typeof words === 'string' ? words.split(' ').filter(Boolean) : words);

/** A component's folder in a sandbox. */
export class Project {
  dir!: string;
  /** The component's name, by which `get` finds its pod. */
  name!: string;
  /** The port of the app that `writeApp` wrote. */
  port!: number;
  protected sandbox!: Sandbox;

  placeIn(sandbox: Sandbox, name: string) {
    Object.assign(this, { sandbox, name, dir: join(sandbox.root, name) });
    fs.mkdirSync(this.dir, { recursive: true });
    return this;
  }

  path(...parts: string[]) {
    return resolve(this.dir, ...parts);
  }

  write(files: Record<string, string | Buffer>, mode?: number) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content, { mode });
    }
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  exists(name: string) {
    return fs.existsSync(this.path(name));
  }

  remove(name: string) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  /** Writes `devfile.yaml` and a `server.js` that answers "hello", on a port that no other test has. */
  async writeApp(options: DevfileOptions = {}) {
    this.name = options.name ?? this.name;
    this.port = options.port ?? this.port ?? (await freePort());
    this.write({ 'devfile.yaml': devfile({ ...options, name: this.name, port: this.port }) });
    this.setMessage('hello');
  }

  /** Saves a `server.js` with another answer. */
  setMessage(message: string) {
    this.write({ 'server.js': server(message, this.port) });
  }

  /** Starts any program in this folder, with the sandbox's variables. Its stdin stays open. */
  spawn(argv: string[], options: RunOptions = {}) {
    return this.sandbox.launch(argv, { ...options, cwd: this.path(options.cwd ?? '.') });
  }

  /** Runs odo to its end, whatever its exit status. */
  odo(words: Words, options: RunOptions = {}) {
    return this.start(words, { stdin: '', ...options }).exited;
  }

  /** Runs odo, and fails with its output unless it exits with 0. */
  ok(words: Words, options: RunOptions = {}) {
    return this.start(words, { stdin: '', ...options }).succeeded();
  }

  start(words: Words, options: RunOptions = {}) {
    return this.spawn([...this.sandbox.node, this.sandbox.cli, ...wordsOf(words)], options);
  }

  /** Starts odo in a pseudo-terminal. Type with `write`: `\r` is Enter and `\x03` is Ctrl-C. */
  terminal(words: Words, options: RunOptions & { columns?: number; rows?: number } = {}) {
    const argv = inTerminal([...this.sandbox.node, this.sandbox.cli, ...wordsOf(words)], options.columns, options.rows);
    return this.spawn(argv, { ...options, env: { TERM: 'xterm-256color', SHELL: '/bin/sh', ...options.env } });
  }

  /** One HTTP GET to the app, with no help from odo. The port is the pod's first unless given. */
  get(path = '/', port?: number) {
    return this.sandbox.getFrom(this.name, port, path);
  }
}
