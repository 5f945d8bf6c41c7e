import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { httpGet, startProxy } from '../support/network.js';
import { Process, until } from './processes.js';

export const CLUSTER_SCRIPT = join(import.meta.dirname, '../cluster/cluster');
export const IMAGE = 'node-gnu';
export const PORT = 8080;

const SMALL_SERVER = { 'server.js': fs.readFileSync(join(import.meta.dirname, 'server.cjs')), 'message.txt': 'first' };

const open = new Set();

/** One tool's project folder, empty home folder and, once it has joined the cluster, namespace. */
export class Workspace {
  root = fs.mkdtempSync(join(tmpdir(), 'odo-bench-'));
  project = join(this.root, 'project');
  home = join(this.root, 'home');
  env = { PATH: process.env.PATH, HOME: this.home };
  processes = [];

  constructor(files = SMALL_SERVER) {
    open.add(this);
    this.write(files);
    fs.mkdirSync(this.home);
  }

  async joinCluster(delayMs) {
    this.namespace = `bench-${randomBytes(4).toString('hex')}`;
    const env = { ...process.env, POD_SECURITY: 'privileged' };
    let { output: kubeconfig } = await new Process([CLUSTER_SCRIPT, 'user', this.namespace], { env }).finish();
    if (delayMs) {
      const [address, host, port] = /https:\/\/(.*):(\d+)/.exec(kubeconfig);
      this.proxy = await startProxy({ host, port: Number(port), delayMs });
      kubeconfig = kubeconfig.replace(address, `https://127.0.0.1:${this.proxy.port}`);
    }
    this.write({ '.kube/config': kubeconfig }, this.home);
    this.env.KUBECONFIG = join(this.home, '.kube/config');
  }

  write(files, folder = this.project) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
      fs.writeFileSync(join(folder, name), content);
    }
  }

  start(argv, env) {
    const started = new Process(argv, { cwd: this.project, env: { ...this.env, ...env } });
    this.processes.push(started);
    return started;
  }

  run(argv, { env, input } = {}) {
    return this.start(argv, env).finish(input);
  }

  /** The app's answer, asked of the pod directly; nothing if it gives none. */
  ask(path, timeout = 2000) {
    return httpGet(`http://${this.podAddress}:${PORT}${path}`, { timeout }).catch(() => undefined);
  }

  async awaitApp(tool) {
    const answers = async () => {
      if (tool && !tool.running) throw tool.failure('ended');
      const { output } = await this.run(['kubectl', 'get', 'pods', '-o', 'jsonpath={.items[*].status.podIP}']);
      for (this.podAddress of output.split(' ').filter(Boolean)) if (await this.ask('/started')) return true;
      return false;
    };
    if (!(await until(answers, { everyMs: 500 }))) throw tool?.failure('did not start the app') ?? new Error('No app.');
  }

  async close() {
    if (!open.delete(this)) return;
    for (const started of this.processes) started.kill();
    await this.proxy?.close();
    if (this.namespace) {
      // Gone before the next tool starts, so that the kubelet's tidying does not fall into its time.
      const kubectl = (...args) => new Process(['kubectl', '--namespace', this.namespace, ...args]).finish();
      await kubectl('delete', 'deployments', '--all');
      await kubectl('delete', 'pods', '--all', '--grace-period=1');
      await kubectl('delete', 'namespace', this.namespace, '--wait=false');
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function withWorkspace(work, files) {
  const workspace = new Workspace(files);
  try {
    return await work(workspace);
  } finally {
    await workspace.close();
  }
}

export function closeWorkspaces() {
  return Promise.allSettled([...open].map((workspace) => workspace.close()));
}
