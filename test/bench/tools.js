// How the floor and our own builds are set up and started.
//
// `watch(workspace, { restart })` resolves, once the app answers, to a session: { process, idle?, forwardedPort?, beforeTree? }.
// `idle` matches what the tool prints when it has finished with a change. The floor has no watcher, so its session also
// has `save`, `send` and `remove`.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { IMAGE, PORT, SMALL_SERVER } from './workspace.js';

const CLI = join(import.meta.dirname, '../../bin/odo.cjs');
const IDLE = ['sh', '-c', 'trap exit TERM; sleep 86400 & wait'];

export function setUpOdo(workspace, { restart }) {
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
  // odo 2 and odo 3 take the home folder from the user's account, and not from HOME.
  workspace.env.GLOBALODOCONFIG = join(workspace.home, '.odo/preference.yaml');
  Object.assign(workspace.env, { ODO_DISABLE_TELEMETRY: 'true', ODO_TRACKING_CONSENT: 'no' });
}

export async function watchWith(workspace, argv, ready, idle) {
  const watching = workspace.start(argv);
  await watching.waitFor(ready);
  await workspace.awaitApp(watching);
  return { process: watching, idle };
}

/** A pod with the same image and an empty /projects, and its Service, for those that bring no manifest of their own. */
export async function deployPod(workspace, { replicas = 1, command = IDLE } = {}) {
  const folders = { sources: '/projects', helper: '/.devspace' };
  const volumeMounts = Object.entries(folders).map(([name, mountPath]) => ({ name, mountPath }));
  const spec = {
    containers: [{ name: 'runtime', image: IMAGE, command, workingDir: '/projects', volumeMounts }],
    volumes: Object.keys(folders).map((name) => ({ name, emptyDir: {} })),
  };
  const [metadata, labels] = [{ name: 'bench' }, { app: 'bench' }];
  const template = { metadata: { labels }, spec };
  const objects = [
    {
      apiVersion: 'apps/v1',
      kind: 'Deployment',
      metadata,
      spec: { replicas, selector: { matchLabels: labels }, template },
    },
    { apiVersion: 'v1', kind: 'Service', metadata, spec: { selector: labels, ports: [{ port: PORT }] } },
  ];
  const input = objects.map((object) => JSON.stringify(object)).join('\n');
  await workspace.run(['kubectl', 'apply', '-f', '-'], { input });
  await workspace.run(['kubectl', 'rollout', 'status', 'deployment/bench']);
}

/** `tar | kubectl exec`. The target is a pod's name, or `deploy/bench`, which kubectl has to look up. */
export function copyIn(workspace, target, paths, { compress = false, then = ':' } = {}) {
  const z = compress ? 'z' : '';
  const script = `tar -c${z} "$@" | kubectl exec -i ${target} -- sh -c 'tar -x${z} && { ${then}; }'`;
  return workspace.run(['sh', '-c', script, 'sh', ...paths]);
}

async function forwardedPortOf(forwarding) {
  const announcement = /Forwarding from 127\.0\.0\.1:(\d+)/;
  await forwarding.waitFor(announcement);
  return announcement.exec(forwarding.output)[1];
}

/** No watcher and no checks: a save is one line typed into a shell that is already open. */
export const floor = {
  name: 'floor',
  setUp() {},
  quick: Object.fromEntries(
    ['help', 'version', 'complete'].map((row) => [row, { argv: [process.execPath, '-e', '0'] }]),
  ),
  async firstPush(workspace) {
    await deployPod(workspace);
    await copyIn(workspace, 'deploy/bench', Object.keys(SMALL_SERVER), { then: 'node server.js >/dev/null 2>&1 & :' });
  },
  async watch(workspace, { restart, link }) {
    await deployPod(workspace);
    const pod = (await workspace.kubectl('get', 'pods', '-o', 'name').finish()).output.trim();
    await copyIn(workspace, pod, Object.keys(SMALL_SERVER));
    const shell = workspace.start(['kubectl', 'exec', '-i', pod, '--', 'sh']);
    const type = (line) => shell.child.stdin.write(`${line}\n`);
    type('node server.js &');
    await workspace.awaitApp(shell);
    return {
      process: shell,
      save: (message) => type(`printf ${message} >message.txt${restart ? '; kill $!; wait $!; node server.js &' : ''}`),
      send: (name, { compress = !!link } = {}) => copyIn(workspace, pod, [name], { compress }),
      remove: (name) => type(`rm -r ${name}`),
      forwardedPort: () => forwardedPortOf(workspace.start(['kubectl', 'port-forward', pod, `:${PORT}`])),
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
  async watch(workspace) {
    const session = await watchWith(workspace, [...ours.argv, 'watch'], /Watching for changes/);
    return { ...session, forwardedPort: () => forwardedPortOf(session.process) };
  },
};

/** An earlier build of ours, by the path of its `bin/odo.cjs`. */
export const release = (cli) => ({
  name: 'release',
  setUp: setUpOdo,
  watch: (workspace) => watchWith(workspace, [process.execPath, cli, 'watch'], /Watching for changes/),
});
