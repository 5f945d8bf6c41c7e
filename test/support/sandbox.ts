import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { nodeAsOnMacos } from '../systems/macos/simulation.js';
import { admin, createNamespace, engineMachine, getFromPod, testRegistry, type SecurityLevel } from './cluster.js';
import { endLocalProcesses, engineResources, localProcesses, podRecords, removeEngineResources } from './hosted.js';
import { httpGet } from './network.js';
import { Program, type RunOptions } from './program.js';
import { CLI, Project, ROOT, wordsOf, type Words } from './project.js';
import { startProxy } from './proxy.js';

type PlatformName = 'cluster' | 'podman' | 'docker' | 'local';

/** Where this run of the file's tests takes place. */
export const platform = (process.env.TEST_PLATFORM ?? 'local') as PlatformName;

export interface SandboxOptions {
  /** Of the first component and its folder. */
  name?: string;
  platform?: PlatformName;
  level?: SecurityLevel;
  /** Gives odo the administrator's credentials, not those of a user of one namespace. */
  admin?: boolean;
  env?: RunOptions['env'];
  /** The launcher of another build of odo. */
  cli?: string;
}

// Nothing else is passed on: no proxy, kubeconfig, credential or odo setting of the person who runs the tests.
const INHERITED = /^(PATH|LANG|LC_\w+|TMPDIR|USER|JAVA_HOME|GOROOT|XDG_RUNTIME_DIR|CONTAINERS_\w+|TEST_REGISTRY)$/;

const PREFERENCES = `kind: Preference
apiversion: odo.dev/v1alpha1
OdoSettings:
  RegistryList: []
`;

/** Each home is new, so without this every test would compile odo again. */
function shareCodeCache(home: string) {
  const shared = join(ROOT, '.cache/odo');
  const caches = join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  for (const folder of [shared, caches]) fs.mkdirSync(folder, { recursive: true });
  fs.symlinkSync(shared, join(caches, 'odo'));
}

/** A home folder, a namespace and a first component's folder, all a test's own. */
export class Sandbox extends Project {
  root!: string;
  home!: string;
  /** What every program is given. A test may change it. */
  env!: Record<string, string | undefined>;
  /** Exists on the cluster only; the other platforms keep everything under `home`. */
  readonly namespace = `test-${randomBytes(5).toString('hex')}`;
  readonly platform: PlatformName;
  /** The launcher that runs each odo command. A test may change it. */
  cli: string;
  /** The words that start Node.js for each odo command. A test may change them. */
  node = [process.execPath];
  private readonly cleanUps: (() => unknown)[] = [];

  constructor(private readonly options: SandboxOptions) {
    super();
    this.platform = options.platform ?? platform;
    this.cli = options.cli ?? CLI;
  }

  get kubeconfig() {
    return join(this.home, '.kube/config');
  }

  async open() {
    // An engine in a machine of its own sees the sandbox, and not the temporary folder.
    const parent = process.env.TEST_REMOTE_ENGINE ? join(engineMachine(), 'shared') : tmpdir();
    this.root = fs.realpathSync(fs.mkdtempSync(join(parent, 'odo-test-')));
    this.home = join(this.root, 'home');
    this.defer(() => fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 }));
    this.defer(() => Promise.all([endLocalProcesses(this.home), removeEngineResources(this.home)]));
    this.placeIn(this, this.options.name ?? 'sample');
    this.write({ [join(this.home, '.odo/preference.yaml')]: PREFERENCES }, 0o600);
    shareCodeCache(this.home);
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
    this.env = { ...Object.fromEntries(inherited), HOME: this.home, ODO_PLATFORM: this.platform };
    if (this.platform === 'cluster') await this.joinCluster();
    if (this.platform === 'podman' || this.platform === 'docker') {
      // Without the test cluster's settings, Podman would ask public registries.
      testRegistry();
      this.env.XDG_DATA_HOME = process.env.XDG_DATA_HOME ?? join(homedir(), '.local/share');
    }
    if (this.platform === 'docker') this.addDockerPlugins();
    if (process.env.TEST_SYSTEM === 'macos') this.node = nodeAsOnMacos(this.root);
    Object.assign(this.env, this.options.env);
  }

  /** Docker Desktop puts its plug-ins there too. */
  private addDockerPlugins() {
    fs.mkdirSync(join(this.home, '.docker'));
    fs.symlinkSync(join(engineMachine(), 'cli-plugins'), join(this.home, '.docker/cli-plugins'));
  }

  private async joinCluster() {
    const token = await createNamespace(this.namespace, this.options.level ?? 'restricted');
    this.defer(() => admin.request('DELETE', `/api/v1/namespaces/${this.namespace}`).catch(() => {}));
    const config = admin.config;
    config.contexts[0].context.namespace = this.namespace;
    if (!this.options.admin) config.users[0].user = { token };
    this.write({ [this.kubeconfig]: stringify(config) }, 0o600);
    this.env.KUBECONFIG = this.kubeconfig;
  }

  /** Registers clean-up work. The latest runs first. */
  defer(cleanUp: () => unknown) {
    this.cleanUps.unshift(cleanUp);
  }

  async close() {
    const failures = [];
    for (const cleanUp of this.cleanUps.splice(0)) {
      await Promise.resolve()
        .then(cleanUp)
        .catch((error) => failures.push(error));
    }
    if (failures.length) throw new AggregateError(failures, 'The sandbox could not be cleaned up.');
  }

  /** Another component's folder, with the same home and namespace. */
  component(name: string) {
    return new Project().placeIn(this, name);
  }

  launch(argv: string[], options: RunOptions) {
    const program = new Program(argv, { ...options, env: { ...this.env, ...options.env } });
    this.defer(() => program.destroy());
    return program;
  }

  /** Runs kubectl as the administrator in this namespace, and returns its stdout. */
  kubectl(words: Words, stdin?: string | object) {
    const input = typeof stdin === 'object' ? JSON.stringify(stdin) : stdin;
    return admin.kubectl(['--namespace', this.namespace, ...wordsOf(words)], input);
  }

  async kubectlJson(words: Words) {
    return JSON.parse(await this.kubectl([...wordsOf(words), '-o', 'json']));
  }

  /** From now on odo reaches the API server through the returned proxy, over a link such as `HOME_LINK`. */
  async proxyCluster(link = {}) {
    const { cluster } = admin.config.clusters[0];
    const { hostname, port } = new URL(cluster.server);
    const proxy = await startProxy({ host: hostname, port: Number(port), ...link });
    this.defer(() => proxy.close());
    const proxied = this.read(this.kubeconfig).replace(cluster.server, `https://127.0.0.1:${proxy.port}`);
    this.write({ [this.kubeconfig]: proxied });
    return proxy;
  }

  async getFrom(component: string, port: number | undefined, path: string): Promise<string> {
    if (this.platform === 'cluster') return getFromPod(this.namespace, component, port, path);
    const pod = podRecords(this.home, this.platform).find(({ labels }) => labels.component === component);
    const published = pod?.ports.find(({ containerPort }) => containerPort === (port ?? containerPort));
    if (!published) throw new Error(`${component} has no pod with such a port.`);
    return httpGet(`http://127.0.0.1:${published.hostPort}${path}`);
  }

  /** Names everything that odo has on the platform: objects, containers, volumes, networks, processes. */
  async leftovers(): Promise<string[]> {
    if (this.platform === 'cluster') {
      const kinds = 'deployments,replicasets,pods,jobs,services,ingresses,pvc,secrets,configmaps';
      const names = (await this.kubectl(`get ${kinds} -o name`)).split('\n');
      return names.filter((name) => name && name !== 'configmap/kube-root-ca.crt');
    }
    const store = join(this.home, '.odo/platforms');
    const stored = fs.existsSync(store) ? fs.readdirSync(store, { recursive: true, withFileTypes: true }) : [];
    const files = stored.filter((entry) => !entry.isDirectory()).map((entry) => join(entry.parentPath, entry.name));
    if (this.platform === 'local') return [...files, ...(await localProcesses(this.home)).map((pid) => `pid ${pid}`)];
    return [...files, ...Object.values(await engineResources(this.home)).flat()];
  }
}

/** A sandbox for the test that is running. */
export async function createSandbox(options: SandboxOptions = {}) {
  const sandbox = new Sandbox(options);
  onTestFinished(() => sandbox.close(), 120_000);
  await sandbox.open();
  return sandbox;
}

/** A sandbox for all the tests of a file or `describe` block. It is usable in hooks and tests. */
export function useSandbox(options: SandboxOptions = {}) {
  const sandbox = new Sandbox(options);
  beforeAll(() => sandbox.open());
  afterAll(() => sandbox.close());
  return sandbox;
}
