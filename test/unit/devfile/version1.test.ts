import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { manifestObjects } from '../../../src/devfile/manifests.js';
import { load, problemsOf, project, summaries } from './support.js';

const write = (body, files = {}) =>
  project({
    'devfile.yaml': stringify({ apiVersion: '1.0.0', metadata: { generateName: 'shop-' }, ...body }),
    ...files,
  });
const convert = (body, files?) => load(write(body, files));
const image = (more = {}) => ({ type: 'dockerimage', alias: 'tools', image: 'node', mountSources: true, ...more });
const command = (name, more = {}) => ({ name, actions: [{ type: 'exec', component: 'tools', command: 'x', ...more }] });
const messages = (warnings) => warnings.map(({ message }) => message);

const POD = { containers: [{ name: 'db', image: 'postgres', ports: [{ name: 'sql', containerPort: 5432 }] }] };
const DEPLOYMENT = {
  apiVersion: 'v1',
  kind: 'Deployment',
  metadata: { name: 'postgres', labels: { tier: 'db' } },
  spec: { template: { metadata: { labels: { app: 'pg' } }, spec: POD } },
};
const list = (...items) => stringify({ kind: 'List', items });

describe('a devfile 1.0', () => {
  it('gives its name and projects', async () => {
    const source = { type: 'github', location: 'u', branch: 'b', commitId: 'c', tag: 7.5, sparseCheckoutDir: 'core' };
    const { devfile } = await convert({
      projects: [
        { name: 'My App', source },
        { name: 'z', source: { type: 'zip', location: 'v' } },
      ],
    });
    const git = { remotes: { origin: 'u' }, checkoutFrom: { revision: '7.5' } };
    expect(devfile.metadata).toEqual({ name: 'shop' });
    expect(devfile.projects).toMatchObject([
      { name: 'my-app', clonePath: 'My App', git, sparseCheckoutDirs: ['core'] },
      { name: 'z', zip: { location: 'v' } },
    ]);
  });

  it('gives containers and shared volumes', async () => {
    const volumes = [{ name: 'tools', containerPath: '/cache' }];
    const env = [{ name: 'GOPATH', value: '$(CHE_PROJECTS_ROOT)/go' }];
    const { devfile } = await convert({
      attributes: { persistVolumes: 'false' },
      components: [
        image({ volumes, env, cpuLimit: 1.5 }),
        { type: 'dockerimage', image: 'r.test:5000/lib/postgres:16', volumes },
      ],
    });
    const volumeMounts = [{ name: 'tools-2', path: '/cache' }];
    const variables = [
      { name: 'CHE_PROJECTS_ROOT', value: '$(PROJECTS_ROOT)' },
      { name: 'GOPATH', value: '$(PROJECTS_ROOT)/go' },
    ];
    expect(devfile.components).toEqual([
      {
        name: 'tools',
        container: { image: 'node', cpuLimit: '1.5', mountSources: true, env: variables, volumeMounts },
      },
      { name: 'postgres', container: { image: 'r.test:5000/lib/postgres:16', mountSources: false, volumeMounts } },
      { name: 'tools-2', volume: { ephemeral: true } },
    ]);
  });

  it('publishes no endpoint that was behind a login, and keeps host names', async () => {
    const endpoints = [
      { name: 'web', port: 80, attributes: { path: '/a', protocol: 'ws' } },
      { name: 'admin', port: 81, attributes: { secure: true } },
      { name: 'java-guestbook-mongodb', port: 82, attributes: { public: 'false', discoverable: 'true' } },
    ];
    const { devfile, warnings } = await convert({ components: [image({ endpoints })] });
    const attributes = { discoverable: true, discoverableAs: 'java-guestbook-mongodb' };
    expect(devfile.components[0].container.endpoints).toEqual([
      { name: 'web', targetPort: 80, exposure: 'public', path: '/a', protocol: 'ws' },
      { name: 'admin', targetPort: 81, exposure: 'internal' },
      { name: 'mongodb', targetPort: 82, exposure: 'internal', attributes },
    ]);
    expect(warnings).toMatchObject([
      { message: expect.stringMatching('not published'), position: { sourceLine: '          secure: true' } },
    ]);
  });

  it('has its groups inferred, and says which', async () => {
    const run = { ...command('Run the app', { workdir: '${CHE_PROJECTS_ROOT}/a' }), previewUrl: { port: 80 } };
    const others = ['Stop the run', 'npm install', 'Build', 'run (debugging enabled)', 'run tests', 'start again'];
    const { devfile, warnings } = await convert({
      components: [image()],
      commands: [...others.slice(0, 5).map((name) => command(name)), run, command(others[5])],
    });
    const groups = devfile.commands.flatMap(({ id, exec, composite }) =>
      (exec ?? composite).group ? [[(exec ?? composite).group.kind, id]] : [],
    );
    expect(Object.fromEntries(groups)).toEqual({
      build: 'install-and-build',
      run: 'run-the-app',
      debug: 'run-debugging-enabled',
      test: 'run-tests',
    });
    expect(devfile.commands[5].exec).toMatchObject({
      label: 'Run the app',
      workingDir: '${PROJECTS_ROOT}/a',
      previewUrl: { port: 80 },
    });
    expect(messages(warnings)).toEqual([expect.stringContaining('"run-the-app" to run')]);
  });

  it('moves editors, plug-ins and editor commands to attributes, and names what it cannot keep', async () => {
    const launch = (name) => ({
      name,
      actions: [{ type: 'vscode-launch', referenceContent: `{"configurations": [{"name": "${name}"},]}` }],
    });
    const { devfile, warnings } = await convert({
      attributes: { editorFree: false, asyncPersist: true },
      components: [
        { type: 'cheEditor', id: 'eclipse/che-theia/next', memoryLimit: '1Gi' },
        { type: 'chePlugin', alias: 'tools', reference: 'https://p.test/meta.yaml', preferences: { a: [1] } },
      ],
      commands: [launch('one'), launch('two'), command('lint')],
    });
    const { attributes } = devfile;
    expect(parse(attributes['.che/che-editor.yaml'])).toEqual({
      id: 'eclipse/che-theia/next',
      override: { containers: [{ memoryLimit: '1Gi' }] },
    });
    expect(parse(attributes['.che/che-theia-plugins.yaml'])).toEqual([
      { reference: 'https://p.test/meta.yaml', override: { preferences: { a: [1] } } },
    ]);
    expect(JSON.parse(attributes['.vscode/launch.json']).configurations).toEqual([{ name: 'one' }, { name: 'two' }]);
    expect(messages(warnings)).toEqual([
      expect.stringContaining('`asyncPersist`'),
      expect.stringContaining('"lint" in an editor'),
    ]);
  });

  it.each([
    [{ components: [image({ volume: [] })] }, /unknown key `volume`. Did you mean `volumes`/],
    [{ components: [image({ selector: {} })] }, /A dockerimage component cannot have `selector`/],
    [{ components: [image({ alias: 'tool' })], commands: [command('run')] }, /alias "tools". Did you mean `tool`/],
    [{ components: [{ type: 'kubernetes', reference: 'absent.yaml' }] }, /absent.yaml does not exist/],
    [{ components: [image({ memoryLimit: 'much' })] }, /^error 9:18 .*not a quantity/],
  ])('is refused for fault %#', async (body, expected) => {
    expect(summaries(await problemsOf(write(body)))).toEqual([expect.stringMatching(expected)]);
  });
});

describe('a kubernetes component of a devfile 1.0', () => {
  const objectsOf = async (component, more = {}) =>
    manifestObjects(
      (await convert({ components: [{ type: 'kubernetes', ...component }], ...more })).devfile.components[0],
    );

  it('stays a reference when nothing in it changes', async () => {
    const files = { 'k.yaml': 'apiVersion: v1\nkind: Secret\nmetadata: { name: s }\n' };
    const { converted } = await convert(
      { components: [{ type: 'openshift', alias: 'K', reference: 'k.yaml' }] },
      files,
    );
    expect(converted.components).toEqual([{ name: 'k', openshift: { uri: 'k.yaml' } }]);
  });

  it('has its selector, entrypoints, env, volumes and endpoints applied', async () => {
    const [deployment, claim, service, ...rest] = await objectsOf({
      referenceContent: list(DEPLOYMENT, { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'other' } }),
      selector: { tier: 'db' },
      entrypoints: [
        { parentName: 'postgres', command: ['sleep'] },
        { containerName: 'other', args: ['no'] },
        { parentSelector: { tier: 'db' }, args: ['1'] },
      ],
      env: [{ name: 'A', value: 1 }],
      volumes: [{ name: 'data', containerPath: '/data' }],
      endpoints: [{ name: 'db', port: 5432, attributes: { discoverable: true, public: false } }],
    });
    expect(deployment).toMatchObject({ apiVersion: 'apps/v1', spec: { selector: { matchLabels: { app: 'pg' } } } });
    expect(deployment.spec.template.spec).toMatchObject({
      containers: [
        {
          command: ['sleep'],
          args: ['1'],
          env: [{ name: 'A', value: '1' }],
          volumeMounts: [{ name: 'data', mountPath: '/data' }],
        },
      ],
      volumes: [{ name: 'data', persistentVolumeClaim: { claimName: 'data' } }],
    });
    expect(claim).toMatchObject({ kind: 'PersistentVolumeClaim', metadata: { name: 'data' } });
    expect(service).toMatchObject({
      metadata: { name: 'db' },
      spec: { selector: { app: 'pg' }, ports: [{ port: 5432 }] },
    });
    expect(rest).toEqual([]);
  });

  it('has no claims when volumes do not persist', async () => {
    const component = { referenceContent: list(DEPLOYMENT), volumes: [{ name: 'data', containerPath: '/data' }] };
    const objects = await objectsOf(component, { attributes: { persistVolumes: false } });
    expect(objects.map(({ spec }) => spec.template.spec.volumes)).toEqual([[{ name: 'data', emptyDir: {} }]]);
  });

  it("takes a Template's defaults, and leaves the rest to variables", async () => {
    const object = {
      apiVersion: 'v1',
      kind: 'X',
      metadata: { name: '${NAME}-db' },
      count: '${{COUNT}}',
      key: '${KEY}',
      home: '${HOME}',
    };
    const parameters = [
      { name: 'NAME', value: 'shop' },
      { name: 'COUNT', value: '2' },
      { name: 'KEY', generate: 'expression' },
    ];
    const objects = await objectsOf({
      referenceContent: stringify({ kind: 'Template', objects: [object], parameters }),
    });
    expect(objects).toMatchObject([{ metadata: { name: 'shop-db' }, count: 2, key: '{{KEY}}', home: '${HOME}' }]);
  });

  it('becomes containers when it mounts the sources', async () => {
    const service = {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: { name: 'pg' },
      spec: { selector: { app: 'pg' }, ports: [{ port: 5432, targetPort: 'sql' }] },
    };
    const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 's' } };
    const component = {
      type: 'kubernetes',
      alias: 'tools',
      mountSources: true,
      referenceContent: list(DEPLOYMENT, service, secret),
    };
    const { devfile } = await convert({ components: [component], commands: [command('run')] });
    const endpoints = [{ name: 'pg', targetPort: 5432, exposure: 'internal', attributes: { discoverable: true } }];
    expect(devfile.components[0]).toMatchObject({
      name: 'db',
      container: { image: 'postgres', mountSources: true, endpoints },
    });
    expect(manifestObjects(devfile.components[1])).toEqual([secret]);
    expect(devfile.commands[0].exec.component).toBe('db');
  });
});
