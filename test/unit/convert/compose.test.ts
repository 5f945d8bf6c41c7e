import { existsSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatPosition } from '../../../src/base/errors.js';
import { projectIn } from '../../../src/catalog/fit/project.js';
import { listReadable } from '../../../src/component/mounted-files.js';
import { convertProject } from '../../../src/convert/compose/convert.js';
import { readProject } from '../../../src/convert/compose/read/project.js';
import { Findings } from '../../../src/devfile/findings.js';
import { contextPathsOf } from '../../../src/workflows/create/from/image-build.js';
import { folderWith } from '../folder.js';

const NODE =
  'FROM node:22\nWORKDIR /app\nCOPY package.json .\nRUN npm install\nCOPY . .\nEXPOSE 3000\nCMD ["node", "a.js"]\n';
const API = { 'api/Dockerfile': NODE, 'api/package.json': '{}', 'api/a.js': '', 'api/src/b.js': '' };

type Setting = { shell?: object; workspace?: { service: string; sourceMapping: string; only: string[] } };

async function convert(compose: string, files = {}, { shell = {}, workspace }: Setting = {}) {
  const root = folderWith({ 'compose.yaml': `name: shop\n${compose}`, ...files });
  const source = (path) =>
    existsSync(path) ? { text: readFileSync(path, 'utf8'), file: relative(root, path) } : undefined;
  const host = {
    read: (path) => Promise.resolve(source(path)),
    shell: (name) => shell[name],
    list: listReadable,
    project: projectIn,
    readImageBuild: (build) =>
      Promise.resolve({
        ...build,
        dockerfile: source(build.dockerfilePath),
        project: projectIn(build.context),
        contextPaths: contextPathsOf(build.context, build.dockerfilePath),
      }),
  };
  const findings = new Findings('compose.yaml');
  const project = await readProject({ files: [join(root, 'compose.yaml')], withDefaults: true }, host, findings);
  const { drafts, reasons } = await convertProject(project, host, findings, {
    workspace: workspace && { ...workspace, folder: root },
  });
  const components = drafts.map(({ name, folder, devfile }) => {
    const plain = JSON.parse(JSON.stringify(devfile));
    const part = (wanted) => [...plain.components, ...plain.commands].find(({ name, id }) => (name ?? id) === wanted);
    const { attributes, container } = part('runtime');
    return [name, { folder: relative(root, folder), devfile: plain, attributes, container, part }];
  });
  const warnings = findings
    .sorted()
    .map(({ position, message }) => `${basename(formatPosition(position!))} ${message}`);
  return {
    ...Object.fromEntries(components),
    names: drafts.map(({ name }) => name),
    warnings,
    text: JSON.stringify([drafts.map(({ devfile }) => devfile), reasons, findings]),
  };
}

/** Its first line is line 4 of the file. */
const one = (body: string, files = {}, options = {}) =>
  convert(`services:\n  app:\n${body.replace(/^/gm, '    ')}\n`, files, options);

describe('values of .env and the shell', () => {
  test('are in no devfile, reason or warning, wherever the file uses them', async () => {
    const { app, db, text } = await convert(
      `services:
  app:
    build: { context: api, args: { TOKEN: $A, MODE: "\${B:-dev}", C: } }
    command: node a.js --key=$A
    environment: { URL: "pg://u:\${A}@db", C: , FROM_SHELL: $D }
    user: $B
    mem_limit: $SIZE
    ports: ["$PORT:$PORT"]
    container_name: $B
    labels: [a=$A]
    secrets: [key]
  db:
    image: redis:\${B}
    command: [--requirepass, $A]
secrets: { key: { environment: C } }`,
      { ...API, '.env': 'A=hidden-a\nB=hidden-b\nC=hidden-c\nSIZE=77m\nPORT=4567\n' },
      { shell: { D: 'hidden-d' } },
    );
    expect(text).not.toMatch(/hidden|77|4567/);
    expect(app.devfile.attributes['dev.odo.dotenv']).toEqual(['../.env']);
    expect(app.attributes).toMatchObject({
      'dev.odo.env': { URL: 'pg://u:${A}@db', C: null, FROM_SHELL: '${D}', ODO_ARG_1: '--key=${A}' },
      'dev.odo.files': { '/run/secrets/key': { text: '${C}' } },
    });
    expect(app.part('run').exec.commandLine).toMatch(/node a\.js "\$ODO_ARG_1"$/);
    expect(app.devfile.variables).toEqual({ A: '', B: 'dev', C: '' });
    expect(app.part('image').image.dockerfile.args).toEqual([
      '--build-arg=TOKEN={{A}}',
      '--build-arg=MODE={{B}}',
      '--build-arg=C={{C}}',
    ]);
    expect(db.container).toMatchObject({ image: 'redis:{{B}}', args: ['--requirepass', '$(ODO_ARG_1)'] });
  });

  test('a base image may come from .env', async () => {
    const files = {
      ...API,
      'api/Dockerfile': NODE.replace('FROM node:22', 'ARG BASE\nFROM $BASE'),
      '.env': 'BASE=node:21',
    };
    const { app, text } = await one('build: { context: api, args: [BASE] }', files);
    expect(app.part('image').image.dockerfile.args).toEqual(['--build-arg=BASE={{BASE}}']);
    expect(text).not.toContain('node:21');
  });

  test('text that Kubernetes or the devfile would expand stays text', async () => {
    const { app } = await one(
      'image: x\nenvironment: { A: "$$(B)", B: "{{x}}", C: a$$b, D: "${COMPOSE_PROJECT_NAME}" }\ncommand: ["{{x}}"]',
    );
    expect(app.attributes['dev.odo.env']).toEqual({ A: '$$(B)', B: '{{x}}', ODO_ARG_1: '{{x}}' });
    expect(app.container.env).toEqual([
      { name: 'C', value: 'a$b' },
      { name: 'D', value: 'shop' },
    ]);
    expect(app.devfile.attributes['dev.odo.dotenv']).toBeUndefined();
  });

  test("a shell's script with a variable is still read by a shell", async () => {
    const { app } = await one(`build: api\ncommand: sh -c "prepare $A && serve"`, { ...API, '.env': 'A=1' });
    expect(app.attributes['dev.odo.env']).toEqual({ ODO_ARG_1: 'prepare ${A} && serve' });
    expect(app.part('run').exec.commandLine).toBe('exec sh -c "$ODO_ARG_1"');
  });
});

describe('where the devfiles go', () => {
  test('the service that serves gets a shared context, and dependencies come first', async () => {
    const { names, worker, web, db } = await convert(
      `services:
  worker: { image: shop-api, command: node w.js, depends_on: [web] }
  web: { build: api, image: shop-api, ports: [3000], links: [db] }
  db: { image: redis }`,
      API,
    );
    expect(names).toEqual(['db', 'web', 'worker']);
    expect([web.folder, worker.folder, db.folder]).toEqual(['api', 'devfiles/worker', 'devfiles/db']);
    expect(worker.devfile.attributes).toEqual({
      'dev.odo.sources': '../../api',
      'dev.odo.hostnames': ['worker'],
      'dev.odo.depends-on': ['web'],
    });
    expect(worker.part('image').image).toMatchObject({
      imageName: 'shop-worker',
      dockerfile: { buildContext: '../../api' },
    });
  });

  test.each([
    ['{ build: api }', '{ build: api, command: node w.js }', [[3000], []]],
    ['{ build: api, command: npm start, ports: [3000], depends_on: [b] }', '{ build: api, command: w }', [[3000], []]],
    ['{ build: api, command: npm start }', '{ build: api, command: w, depends_on: [a] }', [[3000], []]],
    ['{ build: api }', '{ build: api, command: node b.js --port 3000 }', [[3000], [3000]]],
    ['{ build: api }', '{ build: api }', [[3000], [3000]]],
    ['{ image: tool }', '{ build: api, command: npm run dev }', [[], [3000]]],
  ])('of %s and %s, a worker does not get the ports of EXPOSE', async (first, second, ports) => {
    const { a, b } = await convert(`services:\n  a: ${first}\n  b: ${second}`, API);
    expect([a, b].map(({ container }) => container.endpoints.map(({ targetPort }) => targetPort))).toEqual(ports);
  });

  test("a built nginx gets the volumes that the service lacks, and its Dockerfile's braces stay text", async () => {
    const Dockerfile = 'FROM nginx\nCOPY . /usr/share/nginx/html\nCMD ["start", "{{x}}"]';
    const { app } = await one('build: .\ntmpfs: [/run]', { Dockerfile, 'index.html': '' });
    expect(app.container.volumeMounts.map(({ path }) => path)).toEqual(['/run', '/var/cache/nginx']);
    expect(app.devfile.variables).toEqual({ OPENING_BRACES: '{{' });
  });

  test('a mount of the project is synced, though the context is a subfolder', async () => {
    const { app } = await one('build: api\nvolumes: [.:/code]', API);
    expect([app.folder, app.container.sourceMapping]).toEqual(['', '/code']);
    expect(app.part('image').attributes['dev.odo.when-changed']).toEqual(['/api/package.json']);
  });

  test('a mounted subfolder that the Dockerfile does not put there is synced alone', async () => {
    const { app, warnings } = await one('build: api\nvolumes: [./api/src:/srv/site]', API);
    expect(app.container.sourceMapping).toBe('/srv/site');
    expect(app.part('run').attributes['dev.odo.push.path:src']).toBe('.');
    expect([app.attributes['dev.odo.files'], warnings]).toEqual([undefined, []]);
  });

  test('a dev container idles in its own folder, with the services that it asks for', async () => {
    const compose =
      'services:\n  app: { image: node, command: sleep infinity, volumes: [..:/workspaces] }\n  a: { image: a }\n  b: { image: b }';
    const { names, app, warnings } = await convert(
      compose,
      {},
      { workspace: { service: 'app', sourceMapping: '/work', only: ['b'] } },
    );
    expect([names, app.folder, warnings]).toEqual([['app', 'b'], '', []]);
    expect(app.container).toMatchObject({ sourceMapping: '/work', args: ['tail', '-f', '/dev/null'] });
  });
});

const FILES = { ...API, 'nginx.conf': 'x', 'init/1.sql': 'x', 'html/index.html': 'x', 'pg/PG_VERSION': '17' };

test.each<[string, string, object]>([
  [
    'an entrypoint and a command',
    'image: x\nentrypoint: /init -v\ncommand: serve "a b"\nworking_dir: /w\nuser: 5:6\nread_only: true',
    {
      container: { command: ['/init', '-v'], args: ['serve', 'a b'], mountSources: false },
      attributes: {
        'container-overrides': {
          workingDir: '/w',
          securityContext: { runAsUser: 5, runAsGroup: 6, readOnlyRootFilesystem: true },
        },
      },
    },
  ],
  ['an entrypoint that is cleared', 'image: x\nentrypoint: []\ncommand: serve', { container: { command: ['serve'] } }],
  [
    'limits',
    'image: x\nmem_limit: 1.5g\ncpus: 0.5\ndeploy: { resources: { reservations: { memory: 64m, cpus: "0.1" } } }',
    { container: { memoryLimit: '1536Mi', memoryRequest: '64Mi', cpuLimit: '0.5', cpuRequest: '0.1' } },
  ],
  [
    'ports',
    'image: x\nports: ["8080:80", "5433:5432", "53:53/udp"]\nexpose: [9000]',
    {
      container: {
        endpoints: [
          { name: 'http', targetPort: 80, attributes: { 'dev.odo.local-port': 8080 } },
          { targetPort: 5432, protocol: 'tcp', exposure: 'internal', attributes: { 'dev.odo.local-port': 5433 } },
          { targetPort: 53, protocol: 'udp', exposure: 'internal' },
          { targetPort: 9000, exposure: 'internal' },
        ],
      },
    },
  ],
  [
    'a port that is not published is not public',
    'build: api',
    { container: { endpoints: [{ targetPort: 3000, exposure: 'internal' }] } },
  ],
  [
    'settings are mounted, and pages are synced',
    'image: nginx\nvolumes: [./nginx.conf:/etc/nginx/nginx.conf, ./html:/usr/share/nginx/html:ro]',
    {
      attributes: { 'dev.odo.files': { '/etc/nginx/nginx.conf': '../../nginx.conf' } },
      container: {
        sourceMapping: '/usr/share/nginx/html',
        volumeMounts: [{ path: '/var/cache/nginx' }, { path: '/run' }],
      },
      devfile: { attributes: { 'dev.odo.sources': '../../html' } },
    },
  ],
  [
    "PostgreSQL's data is below the top of a volume",
    'image: postgres:17\nvolumes: [./init:/docker-entrypoint-initdb.d, /var/lib/postgresql/data]',
    {
      attributes: { 'dev.odo.files': { '/docker-entrypoint-initdb.d': '../../init' } },
      container: {
        env: [{ name: 'PGDATA', value: '/var/lib/postgresql/data/pgdata' }],
        endpoints: [{ targetPort: 5432 }],
      },
    },
  ],
  [
    'a PGDATA that is below it already',
    'image: postgres\nenvironment: [PGDATA=/pg/data]\nvolumes: [/pg]',
    { container: { env: [{ name: 'PGDATA', value: '/pg/data' }], volumeMounts: [{ path: '/pg' }] } },
  ],
  [
    'a language image with mounted sources gets a run command',
    'image: node:22\nworking_dir: /app\ncommand: node a.js\nvolumes: [./api:/app]',
    {
      container: { sourceMapping: '/app' },
      devfile: { commands: [{ id: 'run', exec: { commandLine: 'exec node a.js', workingDir: '/app' } }] },
    },
  ],
])('%s', async (_, body, expected) => {
  const { app, warnings } = await one(body, FILES);
  expect(app).toMatchObject(expected);
  expect(warnings).toEqual([]);
});

test('a volume that only shields installed packages is dropped, and one for data stays', async () => {
  const { app } = await convert(
    'services:\n  app: { build: api, volumes: [./api:/app, /app/node_modules, uploads:/app/uploads, image:/images] }\nvolumes: { uploads: , image: }',
    API,
  );
  expect(app.container.volumeMounts).toEqual([
    { name: 'uploads', path: '/app/uploads' },
    { name: 'image-2', path: '/images' },
  ]);
});

test('develop.watch', async () => {
  const { app, warnings } = await one(
    `build: api
command: npx nodemon a.js
develop:
  watch:
    - { action: sync, path: api/src, target: /app/src, ignore: [node_modules/] }
    - { action: rebuild, path: api/system.txt }
    - { action: sync+restart, path: api/settings, target: /app/settings }
    - { action: sync+exec, path: api/db, target: /app/db, include: "*.sql", exec: { command: npm run migrate } }
    - { action: sync+restart, path: nginx.conf, target: /etc/app.conf }`,
    { ...FILES, 'api/system.txt': 'x', 'api/settings/a': 'x', 'api/db/1.sql': 'x' },
  );
  expect(app.part('image').attributes['dev.odo.when-changed']).toEqual(['/package.json', '/system.txt']);
  expect(app.part('run').attributes['dev.odo.when-changed']).toContain('/settings');
  expect(app.part('on-change-4')).toMatchObject({
    attributes: { 'dev.odo.when-changed': ['/db/*.sql'] },
    exec: { commandLine: 'npm run migrate', group: { kind: 'build' } },
  });
  expect([app.attributes['dev.odo.files'], warnings]).toEqual([{ '/etc/app.conf': '../nginx.conf' }, []]);
});

test('a service that others wait for to end runs once', async () => {
  const { built, plain } = await convert(
    `services:
  built: { build: api, command: node migrate.js }
  plain: { image: flyway/flyway, command: migrate, restart: "no" }
  app:
    image: x
    depends_on: { built: &ended { condition: service_completed_successfully }, plain: *ended }`,
    API,
  );
  expect(built.part('run')).toBeUndefined();
  expect(built.part('task')).toMatchObject({
    attributes: { 'dev.odo.when-changed': [] },
    exec: { group: { kind: 'build' } },
  });
  expect(built.container.endpoints).toEqual([]);
  expect([plain.devfile.events, plain.part('task').apply, plain.part('idle').container.image]).toEqual([
    { preStart: ['task'] },
    { component: 'runtime' },
    'flyway/flyway',
  ]);
});

test('a host name with an underscore gets dashes, also in the variables that name it as a host', async () => {
  const { app, warnings, ...rest } = await convert(`services:
  my_db: { image: x, hostname: Store }
  app:
    image: x
    links: [my_db:old]
    environment: { URL: "pg://my_db:my_db@my_db:5432/my_db", DB_HOST: my_db, DB_NAME: my_db, NODES: "my_db:1,my_db:2" }`);
  expect(rest['my-db'].devfile.attributes['dev.odo.hostnames']).toEqual(['my-db', 'store', 'old']);
  expect(app.container.env.map(({ value }) => value)).toEqual([
    'pg://my_db:my_db@my-db:5432/my_db',
    'my-db',
    'my_db',
    'my-db:1,my-db:2',
  ]);
  expect(warnings).toEqual(['compose.yaml:3:3 Kubernetes allows no host "my_db", so it is called "my-db".']);
});

test.each([
  ['privileged: true', '5:5 `privileged` of "app" is left out: a devfile has no equivalent.'],
  ['deploy: { replicas: 2 }', '5:15 `deploy.replicas` of "app" is left out'],
  [
    'volumes: [/var/run/docker.sock:/var/run/docker.sock]',
    '5:15 The mount at /var/run/docker.sock of "app" is left out',
  ],
  [
    'volumes: [./none.conf:/etc/none.conf]',
    '5:15 The mount at /etc/none.conf of "app" is left out: its file does not exist.',
  ],
  ['volumes: [./pg:/var/lib/pg]', '5:15 The mount at /var/lib/pg of "app" is a volume that starts empty'],
  ['user: www-data', '5:11 `user` of "app" is left out: a pod takes a number, not a name.'],
  ['command: a && b', '5:14 Compose reads this command only up to its "&"'],
  ['command: ${COMMAND:-a b}', '5:14 The variables of this command that are not set now will not be read later'],
  ['env_file: none.env', '5:15 There is no file none.env.'],
  ['environment: [A=$UNSET]', '5:19 The variable UNSET is not set'],
  ['healthcheck: { test: x }', '5:5 `healthcheck` of "app" is left out: no service waits for it.'],
  ['ports: [1000-1100]', '5:13 The port "1000-1100" of "app" is left out: only the first 20'],
])('names `%s` with its line and column', async (line, warning) => {
  expect((await one(`image: x\n${line}`, FILES)).warnings).toEqual([
    expect.stringContaining(`compose.yaml:${warning}`),
  ]);
});

test('a warning has the position of the override file that it is about', async () => {
  const { warnings } = await one('image: x\nrestart: always\ntty: false', {
    'compose.override.yaml': 'services:\n  app:\n    ipc: host\n',
  });
  expect(warnings).toEqual([expect.stringMatching(/^compose.override.yaml:3:5 `ipc`/)]);
});

test('nginx in front of a service is told that it keeps an address', async () => {
  const proxy = '{ image: nginx:1, volumes: [./a.conf:/etc/nginx/conf.d/a.conf], depends_on: [api] }';
  const { warnings } = await convert(`services:\n  api: { image: api }\n  proxy: ${proxy}`, { 'a.conf': 'x' });
  expect(warnings).toEqual([
    expect.stringMatching(/^compose.yaml:4:\d+ "proxy" loses a service whose pod is replaced/),
  ]);
});
