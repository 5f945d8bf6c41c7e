import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { httpGet } from '../support/network.js';
import { startProxy } from '../support/proxy.js';
import { Process, until } from './processes.js';

export const CLUSTER_SCRIPT = join(import.meta.dirname, '../cluster/cluster');
export const IMAGE = 'node-gnu';
export const PORT = 8080;

export const SMALL_SERVER = {
  'server.js': fs.readFileSync(join(import.meta.dirname, 'server.cjs')),
  'contents.cjs': fs.readFileSync(join(import.meta.dirname, 'contents.cjs')),
  'message.txt': 'first',
};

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

  async joinCluster(link) {
    this.namespace = `bench-${randomBytes(4).toString('hex')}`;
    const env = { ...process.env, POD_SECURITY: 'privileged' };
    let { output: kubeconfig } = await new Process([CLUSTER_SCRIPT, 'user', this.namespace], { env }).finish();
    if (link) {
      const [address, host, port] = /https:\/\/(.*):(\d+)/.exec(kubeconfig);
      this.proxy = await startProxy({ host, port: Number(port), ...link });
      kubeconfig = kubeconfig.replace(address, `https://127.0.0.1:${this.proxy.port}`);
    }
    this.write({ '.kube/config': kubeconfig }, this.home);
    this.env.KUBECONFIG = join(this.home, '.kube/config');
  }

  /** Runs `work` with some settings of the link changed. */
  async withLink(settings, work) {
    const before = Object.fromEntries(Object.keys(settings).map((key) => [key, this.proxy[key]]));
    Object.assign(this.proxy, settings);
    await work();
    Object.assign(this.proxy, before);
  }

  /** As the administrator, and not over the link. */
  kubectl(...args) {
    return new Process(['kubectl', '--namespace', this.namespace, ...args]);
  }

  /** Makes the project as it was before any tool ran in it. */
  reset() {
    fs.rmSync(this.project, { recursive: true });
    this.write(SMALL_SERVER);
    this.podAddress = undefined;
  }

  write(files, folder = this.project) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
      fs.writeFileSync(join(folder, name), content);
    }
  }

  start(argv, env) {
    if (!open.has(this)) throw new Error('The benchmark was interrupted.');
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

  async tell(path, data) {
    await fetch(`http://${this.podAddress}:${PORT}${path}`, { method: 'POST', body: JSON.stringify(data) });
  }

  async expectAnswer(path, wanted) {
    const answer = await this.ask(path, 120_000);
    if (answer !== wanted) throw new Error(`The app answers ${path} with ${answer}, not ${wanted}.`);
  }

  /** Notes the address of a pod that is yet to come, until the returned process is ended. */
  async followPodAddress() {
    const pods = this.kubectl('get', 'pods', '--watch', '-v=6', '-o', 'jsonpath=pod at {.status.podIP};');
    pods.child.stdout.on('data', () => (this.podAddress = /pod at ([\d.]+);/.exec(pods.output)?.[1]));
    this.processes.push(pods);
    await pods.waitFor(/watch=true/);
    return pods;
  }

  async emptyNamespace() {
    await this.kubectl('delete', 'deployments,replicasets,services,configmaps', '--all').finish();
    await this.kubectl('delete', 'pods', '--all', '--grace-period=1').finish();
  }

  async awaitApp(tool) {
    const answers = async () => {
      if (tool && !tool.running) throw tool.failure('ended');
      const { output } = await this.kubectl('get', 'pods', '-o', 'jsonpath={.items[*].status.podIP}').finish();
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
      // Gone before the next row starts, so that the kubelet's tidying does not fall into its time.
      await this.emptyNamespace();
      await this.kubectl('delete', 'namespace', this.namespace, '--wait=false').finish();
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
