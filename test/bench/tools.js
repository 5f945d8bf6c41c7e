// How each tool is set up and started. All have their default settings, but for what keeps them off the network.
//
// `watch(workspace, { restart })` resolves, once the app answers, to a session: { process, idle?, save?, sendTree? }.
// `idle` matches what the tool prints when it has finished with a change.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { IMAGE, PORT } from './workspace.js';

const CLI = join(import.meta.dirname, '../../bin/odo.cjs');
const IDLE = ['sh', '-c', 'trap exit TERM; sleep 86400 & wait'];

function setUpOdo(workspace, { restart = true } = {}) {
  const container = { image: IMAGE, endpoints: [{ name: 'http', targetPort: PORT }] };
  const run = { component: 'runtime', commandLine: 'node server.js', workingDir: '${PROJECT_SOURCE}' };
  const devfile = {
    schemaVersion: '2.1.0',
    metadata: { name: 'bench' },
    components: [{ name: 'runtime', container }],
    commands: [{ id: 'run', exec: { ...run, hotReloadCapable: !restart, group: { kind: 'run', isDefault: true } } }],
  };
  workspace.write({
    'devfile.yaml': stringify(devfile),
    '.gitignore': '.odo\nnode_modules\n',
    '.odo/env/env.yaml': stringify({
      ComponentSettings: { Name: 'bench', Project: workspace.namespace, AppName: 'app' },
    }),
  });
  turnOffNetworkUse(workspace);
}

export function turnOffNetworkUse(workspace) {
  const OdoSettings = {
    UpdateNotification: false,
    ConsentTelemetry: false,
    Ephemeral: true,
    RegistryList: [{ Name: 'none', URL: 'http://127.0.0.1:9' }],
  };
  const preferences = { kind: 'Preference', apiversion: 'odo.dev/v1alpha1', OdoSettings };
  workspace.write({ '.odo/preference.yaml': stringify(preferences) }, workspace.home);
  Object.assign(workspace.env, { ODO_DISABLE_TELEMETRY: 'true', ODO_TRACKING_CONSENT: 'no' });
}

async function watchWith(workspace, argv, ready, idle) {
  const watching = workspace.start(argv);
  await watching.waitFor(ready);
  await workspace.awaitApp(watching);
  return { process: watching, idle };
}

/** A pod with the same image and an empty /projects, for those that bring no manifest of their own. */
async function deployIdlePod(workspace, replicas = 1) {
  const folders = { sources: '/projects', helper: '/.devspace' };
  const volumeMounts = Object.entries(folders).map(([name, mountPath]) => ({ name, mountPath }));
  const spec = {
    containers: [{ name: 'runtime', image: IMAGE, command: IDLE, workingDir: '/projects', volumeMounts }],
    volumes: Object.keys(folders).map((name) => ({ name, emptyDir: {} })),
  };
  const labels = { app: 'bench' };
  const deployment = {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: 'bench' },
    spec: { replicas, selector: { matchLabels: labels }, template: { metadata: { labels }, spec } },
  };
  await workspace.run(['kubectl', 'create', '-f', '-'], { input: JSON.stringify(deployment) });
  await workspace.run(['kubectl', 'rollout', 'status', 'deployment/bench']);
}

/** No watcher and no checks: a save is one line typed into a shell that is already open. */
export const floor = {
  name: 'floor',
  setUp() {},
  quick: Object.fromEntries(
    ['help', 'version', 'complete'].map((row) => [row, { argv: [process.execPath, '-e', '0'] }]),
  ),
  async watch(workspace, { restart }) {
    await deployIdlePod(workspace);
    const send = (...paths) =>
      workspace.run(['sh', '-c', 'tar -c "$@" | kubectl exec -i deploy/bench -- tar -x', 'sh', ...paths]);
    await send('server.js', 'message.txt');
    const shell = workspace.start(['kubectl', 'exec', '-i', 'deploy/bench', '--', 'sh']);
    const type = (line) => shell.child.stdin.write(`${line}\n`);
    type('node server.js &');
    await workspace.awaitApp(shell);
    return {
      process: shell,
      save: (message) => type(`printf ${message} >message.txt${restart ? '; kill $!; wait $!; node server.js &' : ''}`),
      sendTree: send,
      removeTree: (name) => type(`rm -r ${name}`),
    };
  },
};

export const ours = {
  name: 'ours',
  argv: [process.execPath, CLI],
  setUp: setUpOdo,
  quick: {
    help: { argv: [process.execPath, CLI, '--help'], prints: /push/ },
    version: { argv: [process.execPath, CLI, 'version', '--client'], prints: /v\d/ },
    complete: { argv: [process.execPath, CLI, '__complete', 'de'], prints: /delete/ },
  },
  push: (workspace) => workspace.run([...ours.argv, 'push']),
  watch: (workspace) => watchWith(workspace, [...ours.argv, 'watch'], /Watching for changes/),
};

/** An earlier build of ours, by the path of its `bin/odo.cjs`. */
export const release = (cli) => ({
  name: 'release',
  setUp: setUpOdo,
  watch: (workspace) => watchWith(workspace, [process.execPath, cli, 'watch'], /Watching for changes/),
});

export function odo2(binary, initImage) {
  const idle = /Waiting for something to change/;
  const push = (workspace) => workspace.run([binary, 'push']);
  return {
    name: 'odo 2',
    isPeer: true,
    setUp(workspace, options) {
      setUpOdo(workspace, options);
      workspace.env.ODO_BOOTSTRAPPER_IMAGE = initImage;
    },
    quick: {
      help: { argv: [binary, '--help'], prints: /push/ },
      version: { argv: [binary, 'version', '--client'], prints: /v\d/ },
      complete: { argv: [binary], env: { COMP_LINE: 'odo de' }, prints: /delete/ },
    },
    push,
    async watch(workspace) {
      await push(workspace);
      return watchWith(workspace, [binary, 'watch'], idle, idle);
    },
  };
}

export function odo3(binary) {
  const idle = /Watching for changes/;
  return {
    name: 'odo 3',
    isPeer: true,
    setUp: setUpOdo,
    quick: {
      help: { argv: [binary, '--help'], prints: /dev/ },
      version: { argv: [binary, 'version', '--client'], prints: /v\d/ },
      complete: { argv: [binary, '__complete', 'de'], prints: /delete/ },
    },
    watch: (workspace) => watchWith(workspace, [binary, 'dev'], idle, idle),
  };
}

export function devspace(binary, helper) {
  return {
    name: 'DevSpace',
    isPeer: true,
    setUp(workspace, { restart = true } = {}) {
      const sync = { path: './:/projects', startContainer: true, onUpload: { restartContainer: restart } };
      const app = {
        labelSelector: { app: 'bench' },
        command: ['node', 'server.js'],
        workingDir: '/projects',
        sync: [sync],
      };
      workspace.write({ 'devspace.yaml': stringify({ version: 'v2beta1', name: 'bench', dev: { app } }) });
      // It downloads its page and its helper unless they are there.
      const files = { '.devspace/ui/latest/index.html': '', '.devspace/devspacehelper/latest/devspacehelper': helper };
      workspace.write(files, workspace.home);
      workspace.env.DEVSPACE_SKIP_VERSION_CHECK = 'true';
    },
    quick: {
      help: { argv: [binary, '--help'], prints: /dev/ },
      version: { argv: [binary, 'version'], prints: /version/ },
      complete: { argv: [binary, '__complete', 'de'], prints: /deploy/ },
    },
    async watch(workspace) {
      // It replaces the pod, and may pick the old one while that ends, so there is none.
      await deployIdlePod(workspace, 0);
      return watchWith(workspace, [binary, 'dev', '--no-warn'], /Initial sync completed/);
    },
  };
}
