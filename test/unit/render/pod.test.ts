import { describe, expect, test } from 'vitest';
import { entrypointOf } from '../../../src/render/entrypoint.js';
import { sourcePaths } from '../../../src/render/layout.js';
import { envOf, exec, failureOf, render, SHIELDED, SUPERVISOR } from './component.js';

const TAIL = ['tail', '-f', '/dev/null'];
const database = { name: 'db', container: { image: 'postgres', mountSources: false } };

describe('the entrypoint', () => {
  test.each([
    ['none given', {}, 'lasting', { command: SHIELDED }],
    ['none given, for a build', {}, 'passing', { command: SHIELDED }],
    ['a database', {}, 'none', {}],
    ['idle command', { command: TAIL }, 'none', { command: SHIELDED }],
    ['idle args', { args: TAIL }, 'lasting', { args: SHIELDED }],
    ['idle across both', { command: ['tail'], args: ['-f', '/dev/null'] }, 'lasting', { command: SHIELDED }],
    ['idle in a shell', { command: ['/bin/sh', '-c'], args: ['sleep infinity'] }, 'none', { command: SHIELDED }],
    ['an idle loop', { command: ['bash', '-c', 'while true; do sleep 5; done'] }, 'none', { command: SHIELDED }],
    ['idle behind a wrapper', { command: ['/init'], args: TAIL }, 'lasting', { command: ['/init'], args: SHIELDED }],
    ['a short sleep', { command: ['sleep', '5'] }, 'none', { command: ['sleep', '5'] }],
    ['a program', { command: ['serve'], args: ['$(PORT)'] }, 'lasting', { command: [...SHIELDED, 'serve', '$(PORT)'] }],
    ['a program and no use', { command: ['serve'], args: ['-v'] }, 'none', { command: ['serve'], args: ['-v'] }],
    ['args alone, for a test', { args: ['--fsync=off'] }, 'passing', { args: ['--fsync=off'] }],
  ])('%s', (_, container, use, expected) => {
    const { command, args } = entrypointOf({ image: 'any', ...container }, use, SUPERVISOR);
    expect({ command, args }).toEqual(expected);
  });

  test('is the supervisor for the members of a composite and for a chosen command', () => {
    const tools = ['a', 'b', 'c'].map((name) => ({ name, container: { image: name } }));
    const all = { id: 'all', composite: { commands: ['one'], group: { kind: 'build' } } };
    const commands = [exec('one', 'a'), exec('two', 'b'), exec('three', 'c'), all];
    const { pod } = render({ components: tools, commands }, { chosenCommands: ['two'] });
    expect(pod.containers.map(({ command }) => !!command)).toEqual([true, true, true, false]);
  });

  test('has a short grace period only when it is alone', () => {
    expect(render().pod.terminationGracePeriodSeconds).toBe(2);
    expect(render({ components: [database] }).pod.terminationGracePeriodSeconds).toBeUndefined();
    expect(render({ container: { command: ['serve'] } }).pod.terminationGracePeriodSeconds).toBeUndefined();
  });

  test('does not depend on command lines', () => {
    const edited = { commands: [{ id: 'run', exec: { ...exec('run', 'runtime', 'run').exec, commandLine: 'other' } }] };
    expect(render({ devfile: edited }).deployments).toEqual(render().deployments);
  });
});

describe('a container', () => {
  test('has every field of the devfile, with our variables first', () => {
    const container = {
      env: [{ name: 'LIB', value: '$(PROJECTS_ROOT)/lib' }],
      memoryLimit: '1Gi',
      memoryRequest: '64Mi',
      cpuLimit: '2',
      sourceMapping: '/src$$',
      volumeMounts: [{ name: 'cache' }],
      endpoints: [
        { name: 'http', targetPort: 8080 },
        { name: 'again', targetPort: 8080 },
        { name: 'dns', targetPort: 8080, protocol: 'udp' },
        { name: 'a-very-long-endpoint', targetPort: 81, exposure: 'none' },
        { name: '9000', targetPort: 9000 },
      ],
    };
    const attributes = { 'dev.odo.env-from': [{ secretRef: { name: 'keys' } }] };
    expect(render({ container, attributes, components: [{ name: 'cache', volume: {} }] }).runtime).toEqual({
      name: 'runtime',
      image: 'node',
      imagePullPolicy: 'Always',
      command: SHIELDED,
      env: [
        { name: 'PROJECTS_ROOT', value: '/src$$$$' },
        { name: 'PROJECT_SOURCE', value: '/src$$$$' },
        { name: 'ODO_STATE_DIR', value: '/opt/odo/runtime' },
        { name: 'DEBUG_PORT', value: '5858' },
        { name: 'LIB', value: '$(PROJECTS_ROOT)/lib' },
      ],
      envFrom: [{ secretRef: { name: 'keys' } }],
      ports: [
        { name: 'http', containerPort: 8080, protocol: 'TCP' },
        { name: 'dns', containerPort: 8080, protocol: 'UDP' },
        { name: 'port-81', containerPort: 81, protocol: 'TCP' },
        { name: 'port-9000', containerPort: 9000, protocol: 'TCP' },
      ],
      resources: { limits: { memory: '1Gi', cpu: '2' }, requests: { memory: '64Mi' } },
      volumeMounts: [
        { name: 'odo-projects', mountPath: '/src$$' },
        { name: 'odo-shared-data', mountPath: '/opt/odo' },
        { name: 'cache-web-app-vol', mountPath: '/cache' },
      ],
    });
  });

  test('without sources gets the state folder alone', () => {
    const db = render({ components: [database] }).pod.containers[1];
    expect(envOf(db)).toEqual({ ODO_STATE_DIR: '/opt/odo/db' });
    expect(db.volumeMounts).toEqual([{ name: 'odo-shared-data', mountPath: '/opt/odo' }]);
  });

  test("keeps the devfile's DEBUG_PORT unless the settings name one", () => {
    const container = { env: [{ name: 'DEBUG_PORT', value: '5005' }] };
    expect(envOf(render({ container }).runtime).DEBUG_PORT).toBe('5005');
    const { runtime } = render({ container, settings: { DebugPort: 9339 }, debugPort: 9339 });
    expect(runtime.env.filter(({ name }) => name === 'DEBUG_PORT')).toEqual([{ name: 'DEBUG_PORT', value: '9339' }]);
  });

  test('refuses an env-from that names nothing', () => {
    expect(failureOf(() => render({ attributes: { 'dev.odo.env-from': ['keys'] } })).at).toBe(
      'components.runtime.attributes.dev.odo.env-from',
    );
  });

  test.each([
    [undefined, '/projects'],
    [[{ name: 'first' }, { name: 'second' }], '/projects/first'],
    [[{ name: 'first', clonePath: 'go/src/x/' }], '/projects/go/src/x'],
  ])('finds the sources of the projects %j at %s', (projects, expected) => {
    expect(sourcePaths({ projects }, {}).projectSource).toBe(expected);
  });

  test.each(['../up', '/etc'])('refuses the clonePath %s', (clonePath) => {
    expect(() => sourcePaths({ projects: [{ name: 'x', clonePath }] }, {})).toThrow('leaves the projects folder');
  });
});

describe('volumes', () => {
  const container = { volumeMounts: [{ name: 'data' }, { name: 'tmp', path: '/scratch' }] };
  const components = [
    { name: 'data', attributes: { 'dev.odo.storage-class': 'fast' }, volume: { size: '3Gi' } },
    { name: 'tmp', volume: { ephemeral: true, size: '10Mi' } },
    { name: 'unused', volume: {} },
  ];

  test('are claims when they are mounted and last', () => {
    const { claims, pod } = render({ container, components });
    expect(claims).toHaveLength(1);
    expect(claims[0]).toMatchObject({
      metadata: { name: 'data-web-app', labels: { 'storage-name': 'data', 'app.kubernetes.io/storage-name': 'data' } },
      spec: { accessModes: ['ReadWriteOnce'], storageClassName: 'fast', resources: { requests: { storage: '3Gi' } } },
    });
    expect(pod.volumes).toEqual([
      { name: 'odo-shared-data', emptyDir: {} },
      { name: 'odo-projects', emptyDir: {} },
      { name: 'data-web-app-vol', persistentVolumeClaim: { claimName: 'data-web-app' } },
      { name: 'tmp', emptyDir: { sizeLimit: '10Mi' } },
    ]);
  });

  test('hold the sources when Ephemeral is false', () => {
    const { claims, pod } = render({ preferences: { ephemeral: false } });
    expect(claims[0].metadata).toMatchObject({
      name: 'odo-projects-web-app',
      labels: { 'odo-source-pvc': 'odo-projects' },
    });
    expect(pod.volumes[1]).toEqual({
      name: 'odo-projects',
      persistentVolumeClaim: { claimName: 'odo-projects-web-app' },
    });
  });

  test('take the place of ours at the projects root', () => {
    const { runtime } = render({ container: { volumeMounts: [{ name: 'data', path: '/projects/' }] }, components });
    expect(runtime.volumeMounts.map(({ name }) => name)).toEqual(['odo-shared-data', 'data-web-app-vol']);
  });
});

describe('events', () => {
  const setup = { name: 'setup', container: { image: 'tools', command: ['migrate'] } };
  const commands = [{ id: 'prepare', apply: { component: 'setup' } }, exec('early', 'runtime')];

  test('make init containers of preStart, in order', () => {
    const { pod } = render({ components: [setup], commands, devfile: { events: { preStart: ['prepare', 'early'] } } });
    expect(pod.containers.map(({ name }) => name)).toEqual(['runtime']);
    expect(pod.initContainers).toMatchObject([
      { name: 'setup-prepare-1', command: ['migrate'] },
      { name: 'runtime-early-2', command: ['sh', '-c', 'do-early'] },
    ]);
  });

  test('keep a postStop container out of the pod', () => {
    const { pod } = render({ components: [setup], commands, devfile: { events: { postStop: ['prepare'] } } });
    expect([pod.containers.length, pod.initContainers]).toEqual([1, undefined]);
  });

  test('cannot leave the pod empty', () => {
    expect(failureOf(() => render({ devfile: { components: [], commands: [] } })).message).toMatch(/no container/);
  });
});

describe('links and automounts', () => {
  const secret = (name) => ({ metadata: { name } });
  const labelled = (kind, name, settings = {}, rest = {}) => {
    const annotations = Object.fromEntries(
      Object.entries(settings).map(([key, value]) => [`devfile.io/${key}`, value]),
    );
    return { kind, metadata: { name, annotations }, ...rest };
  };

  test('give variables, or files under the root that the devfile names', () => {
    const links = [
      { name: 'api', secret: secret('api-1'), asFiles: false },
      { name: 'db', secret: secret('db-1'), asFiles: true },
    ];
    const container = { env: [{ name: 'SERVICE_BINDING_ROOT', value: '/run/links' }] };
    const { pod } = render({ container, components: [database] }, { links });
    expect(pod.containers.map(({ volumeMounts }) => volumeMounts.at(-1).mountPath)).toEqual([
      '/run/links/db',
      '/bindings/db',
    ]);
    expect(envOf(pod.containers[1]).SERVICE_BINDING_ROOT).toBe('/bindings');
    expect(pod.containers[0].envFrom).toEqual([{ secretRef: { name: 'api-1' } }]);
    expect(pod.volumes.at(-1)).toEqual({ name: 'link-db', secret: { secretName: 'db-1' } });
  });

  test('follow the annotations, in an order of their own', () => {
    const automounts = [
      labelled('Secret', 'keys', { 'mount-access-mode': '0400' }),
      labelled('Secret', 'vars', { 'mount-as': 'env' }),
      labelled('PersistentVolumeClaim', 'shared', { 'read-only': 'true' }),
      labelled('ConfigMap', 'ca.pem', { 'mount-as': 'subpath', 'mount-path': '/etc/ssl' }, { data: { b: '', a: '' } }),
    ];
    const { pod, runtime } = render({}, { automounts });
    expect(runtime.volumeMounts.slice(2)).toEqual([
      { name: 'auto-cm-ca-pem', mountPath: '/etc/ssl/a', subPath: 'a' },
      { name: 'auto-cm-ca-pem', mountPath: '/etc/ssl/b', subPath: 'b' },
      { name: 'auto-pvc-shared', mountPath: '/tmp/shared', readOnly: true },
      { name: 'auto-secret-keys', mountPath: '/etc/secret/keys' },
    ]);
    expect(runtime.envFrom).toEqual([{ secretRef: { name: 'vars' } }]);
    expect(pod.volumes.at(-1).secret).toEqual({ secretName: 'keys', defaultMode: 0o400 });
    expect(render({}, { automounts: automounts.toReversed() }).pod).toEqual(pod);
  });

  test.each([{ 'mount-as': 'folder' }, { 'mount-access-mode': '0999' }, { 'mount-access-mode': '512' }])(
    'refuse %j',
    (bad) => {
      expect(() => render({}, { automounts: [labelled('Secret', 'keys', bad)] })).toThrow(
        /Secret "keys" has the annotation/,
      );
    },
  );
});
