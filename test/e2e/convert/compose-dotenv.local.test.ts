import { basename } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

// Every value has "own" in it, which no devfile may have.
const DOTENV = `COMPOSE_PROJECT_NAME=own-project
CONTEXT=own-api
STAGE=own
SOURCES=./own-src
WORK=/own-work
CONF=own-conf
ETC=/etc/own-etc
VOLUME=own-volume
DATA=/var/lib/own-data
TEMP=/own-temp
BOTH=./own-conf:/own-both
MODE=:ro
`;
const COMPOSE = `services:
  api:
    build: { context: "\${CONTEXT}", dockerfile: "Dockerfile.\${STAGE}", target: "\${STAGE}" }
    container_name: \${COMPOSE_PROJECT_NAME}-api
    working_dir: \${WORK}
    ports: [3000]
    volumes: ["./\${CONTEXT}:\${WORK}"]
    develop: { watch: [{ action: rebuild, path: "\${CONTEXT}/\${STAGE}.lock" }] }
  worker:
    build: { context: ., dockerfile: worker.Dockerfile }
    volumes: ["\${SOURCES}:/app"]
  script:
    image: node:22
    command: node a.js
    working_dir: \${WORK}
    volumes: ["\${SOURCES}:\${WORK}"]
  db:
    image: db
    working_dir: \${WORK}/db
    env_file: .env.\${STAGE}
    environment: { PROJECT: "\${COMPOSE_PROJECT_NAME}" }
    tmpfs: ["\${TEMP}:size=1m"]
    secrets: [{ source: key, target: "\${STAGE}.key" }]
    volumes:
      - \${PWD}/\${CONF}/db.conf:\${ETC}/db.conf\${MODE}
      - \${VOLUME}:\${DATA}
      - \${BOTH}
volumes: { own-volume: }
secrets: { key: { file: "\${CONF}/key" } }
`;
const dockerfile = (stage = '') => `FROM node:22 ${stage}\nWORKDIR /app\nCOPY . .\nCMD ["node", "a.js"]\n`;
const DEVFILES = ['own-api', '.', 'devfiles/script', 'devfiles/db'].map((folder) => `${folder}/devfile.yaml`);

async function converted() {
  const box = await createSandbox({ env: { ODO_PLATFORM: 'cluster' } });
  box.write({
    'compose.yaml': COMPOSE,
    '.env': DOTENV,
    '.env.own': 'FROM_FILE=1\n',
    'own-api/Dockerfile.own': dockerfile('AS own'),
    'own-api/own.lock': '',
    'own-api/a.js': '',
    'worker.Dockerfile': dockerfile(),
    'own-src/a.js': '',
    'own-conf/db.conf': '',
    'own-conf/key': '',
  });
  const { output } = await box.ok('create --from compose.yaml', { env: { PWD: box.dir } });
  const container = async (folder) =>
    parseAllDocuments((await box.ok(`push --dry-run --context ${folder}`)).stdout)
      .map((document) => document.toJS())
      .find(({ kind }) => kind === 'Deployment').spec.template.spec.containers[0];
  return { box, output, container };
}

const mountPaths = ({ volumeMounts }) => volumeMounts.map(({ mountPath }) => mountPath).sort();

test('no path or name of .env is in a devfile, and a push fills each in', async () => {
  const { box, output, container } = await converted();
  for (const file of DEVFILES) expect(box.read(file), file).not.toMatch(/\bown\b/);
  for (const file of DEVFILES) expect(box.read(file), file).not.toContain(box.dir);
  expect(parse(box.read(DEVFILES[0])).attributes['dev.odo.application']).toBe(basename(box.dir));
  expect(output).toMatch(/compose.yaml:27:9: A mount of "db" is left out: one value of the .env file/);
  expect(output).toMatch(/The action `rebuild` of "api" is left out: its files come from a variable/);
  expect(output).toMatch(/The commands of "api" are those of the build that \$\{STAGE\} names now/);

  const flat = async (folder) =>
    (await box.ok(`describe component -o json --context ${folder}`)).json.devfileData.devfile;
  expect((await flat('own-api')).components.find(({ image }) => image).image.dockerfile).toMatchObject({
    uri: 'Dockerfile.own',
  });
  expect(box.read(DEVFILES[0])).toContain('--target={{STAGE}}');
  expect(mountPaths(await container('own-api'))).toContain('/own-work');
  expect((await flat('.')).commands[0].attributes).toMatchObject({ 'dev.odo.push.path:./own-src': '.' });
  expect((await flat('devfiles/script')).attributes['dev.odo.sources']).toBe('../.././own-src');
  const db = await container('devfiles/db');
  expect(db.workingDir).toBe('/own-work/db');
  expect(mountPaths(db)).toEqual([
    '/etc/own-etc/db.conf',
    '/opt/odo',
    '/own-temp',
    '/run/secrets/own.key',
    '/var/lib/own-data',
  ]);

  box.write({ '.env': DOTENV.replace('/etc/own-etc', '/etc/other').replace('/var/lib/own-data', '/other') });
  expect(mountPaths(await container('devfiles/db'))).toEqual(expect.arrayContaining(['/etc/other/db.conf', '/other']));
});

test('a clone with no .env is told which variable it lacks', async () => {
  const { box } = await converted();
  box.remove('.env');
  for (const file of DEVFILES) await box.ok(`validate ${file}`);
  for (const folder of ['own-api', 'devfiles/script', 'devfiles/db']) {
    const { output } = await box.odo(`push --dry-run --context ${folder}`);
    expect(output).toMatch(/devfile.yaml:\d+:\d+: There is no .*\.env, so these variables are empty: .*WORK/);
  }
  box.write({ '.env': DOTENV.replace(/^ETC.*/m, '') });
  expect(await box.odo('push --dry-run --context devfiles/db')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/devfile.yaml:\d+:\d+: "runtime" mounts a file at \{\{ETC\}\}\/db.conf/),
  });
});

test.each([
  ['a sync below it', 'develop: { watch: [{ action: sync, path: "./${CONF}", target: "${WORK}/${CONF}" }] }'],
  ['a mount', 'volumes: [".:${WORK}"]'],
  ['nothing else', ''],
])('a build argument that gives the working directory stays a variable, with %s', async (_, line) => {
  const box = await createSandbox();
  box.write({
    '.env': DOTENV,
    'compose.yaml': `services:\n  web:\n    build: { context: ., args: { D: "\${WORK}" } }\n    ${line}\n`,
    Dockerfile: 'FROM node:22\nARG D=/app\nWORKDIR $D\nCOPY . .\nCMD node a.js\n',
    'a.js': '',
    ...(line.includes('CONF') && { 'own-conf/package.json': '{}' }),
  });
  await box.ok('create --from compose.yaml');
  const { components, commands } = parse(box.read('devfile.yaml'));
  expect([components[0].container.sourceMapping, commands[0].exec.workingDir]).toEqual(['{{WORK}}', '{{WORK}}']);
  expect(box.read('devfile.yaml')).not.toMatch(/\bown\b/);
});
