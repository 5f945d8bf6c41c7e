// How each peer is set up and started. All have their default settings, but for what keeps them off the network.
import { stringify } from 'yaml';
import { freePort } from '../support/network.js';
import { copyIn, deployPod, setUpOdo, watchWith } from './tools.js';
import { SMALL_SERVER } from './workspace.js';

export function odo2(binary, initImage) {
  const idle = /Waiting for something to change/;
  const push = (workspace) => workspace.run([binary, 'push']);
  const start = (workspace) => watchWith(workspace, [binary, 'watch'], idle, idle);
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
      const session = await start(workspace);
      // Only the first change of a watch makes it scan. Later it sends none of the files of a folder that is moved in.
      const beforeTree = async () => {
        session.process.kill();
        Object.assign(session, await start(workspace));
      };
      return Object.assign(session, { beforeTree });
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
    setUp(workspace, { restart }) {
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
      await deployPod(workspace, { replicas: 0 });
      return watchWith(workspace, [binary, 'dev', '--no-warn'], /Initial sync completed/);
    },
  };
}

/** Tilt starts no program in a container, so the pod runs the server in a loop, and a restart ends it. */
const SERVER_LOOP =
  'trap exit TERM; until [ -e /tmp/copied ]; do sleep 0.2; done; while :; do node server.js & echo $! >/tmp/pid; wait; done';

export function tilt(binary) {
  return {
    name: 'Tilt',
    isPeer: true,
    setUp(workspace, { restart }) {
      const steps = ["sync('.', '/projects')", ...(restart ? ["run('kill $(cat /tmp/pid)')"] : [])];
      const lines = [
        'version_settings(check_updates=False)',
        'allow_k8s_contexts(k8s_context())',
        // This form needs no image build.
        "k8s_custom_deploy('bench', apply_cmd='kubectl get deployment bench -o yaml', delete_cmd='true', deps=['.'],",
        `  container_selector='runtime', live_update=[${steps.join(', ')}])`,
      ];
      workspace.write({ Tiltfile: `${lines.join('\n')}\n` });
      Object.assign(workspace.env, { TILT_DISABLE_ANALYTICS: '1', DO_NOT_TRACK: '1' });
    },
    quick: {
      help: { argv: [binary, '--help'], prints: /up/ },
      version: { argv: [binary, 'version'], prints: /v\d/ },
      complete: { argv: [binary, '__complete', 'de'], prints: /describe/ },
    },
    async watch(workspace) {
      await deployPod(workspace, { command: ['sh', '-c', SERVER_LOOP] });
      // It makes no first sync.
      await copyIn(workspace, 'deploy/bench', Object.keys(SMALL_SERVER), { then: ': >/tmp/copied' });
      const argv = [binary, 'up', '--stream', `--port=${await freePort()}`];
      return watchWith(workspace, argv, /Attaching to existing pod|Tracking new pod/, /Container .* updated/);
    },
  };
}
