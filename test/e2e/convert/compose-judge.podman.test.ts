// It needs no engine, but Compose comes from conda-forge, as the other tools of this suite do.
import { describe, expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { askCompose, askOdo, type Question } from './compose-judge.js';

type Case = Omit<Question, 'folder'> & { files: Record<string, string> };

const service = (body: string, rest = '') =>
  `services:\n  app:\n    image: app\n${body.replace(/^/gm, '    ')}\n${rest}`;
const only = (text: string): Case => ({ files: { 'compose.yaml': text } });
const commands = (lines: string[]) =>
  only(JSON.stringify({ services: Object.fromEntries(lines.map((command, n) => [`s${n}`, { image: 'x', command }])) }));

const PROFILES = `
services:
  app: { image: app, depends_on: { tool: { condition: service_started, required: false } } }
  tool: { image: tool, profiles: [tools, all] }
  debug: { image: debug, profiles: [debug] }
`;

const SAME: Record<string, Case> = {
  'every form of interpolation': {
    shell: { SHELL_ONLY: 'from shell', BOTH: 'shell wins', EMPTY: '' },
    files: {
      '.env': [
        'SET=value',
        'BOTH=file loses',
        'export REFERS="${SET}/${BOTH}/${LATER:-none}\\n"',
        "LITERAL='$SET # kept'",
        'DOLLARS=a$$b$MISSING # note',
        'SHELL_ONLY',
        'YAMLISH: colon',
        '',
      ].join('\n'),
      'compose.yaml': service(`environment:
  PLAIN: $SET-\${SET}x $SHELL_ONLY $BOTH $MISSING
  FILE: \${REFERS}|\${LITERAL}|\${DOLLARS}|\${YAMLISH}
  DEFAULTS: \${MISSING:-a}\${MISSING-b}\${EMPTY:-c}\${EMPTY-d}\${SET:-e}
  ALTERNATIVES: \${SET:+a}\${SET+b}\${EMPTY:+c}\${EMPTY+d}\${MISSING+e}
  REQUIRED: \${SET:?no}\${EMPTY?no}
  NESTED: \${MISSING:-\${ALSO:-\${SET}}}!\${MISSING:-{"a":{"b":1}\\}}
  ESCAPED: $$SET $\${SET} $ 5$ $1 $(date)
  DASHES: \${MISSING:-a-b:-c?d+e}
  PROJECT: \${COMPOSE_PROJECT_NAME}
  SET:
  MISSING:`),
    },
  },
  'values that YAML reads as numbers': only(
    service('environment: { A: 1.10, B: 007, C: 0x1F, D: True, E: no, F: 12345678901234567, G: -1, H: "", I: 1e3 }'),
  ),
  'the list form of variables': {
    shell: { PASSED: 'x=y' },
    files: {
      'compose.yaml': service(
        'environment: [A=1, B==2, C=, PASSED, MISSING, A=later, "D=${PASSED} z", "${NAME:-E}=3"]',
      ),
    },
  },
  'env files': {
    files: {
      '.env': 'OUTER=outer\nPASSED=passed\n',
      'a.env': 'A=1\nB=first\nC=${OUTER}-${A}-${STATED}\nPASSED\nGONE=1\nOVER=file\n',
      'b.env': 'B="second\nline"\n',
      'compose.yaml': service(`env_file: [a.env, { path: b.env }, { path: none.env, required: false }]
environment: { STATED: stated, OVER: stated, GONE: }`),
    },
  },
  'commands as one string': commands([
    'npm run dev -- --port 3000',
    `sh -c 'echo "a  b" && ls'`,
    'echo "a \\"b\\" \\\\ \\x" c\\ d \'e\\f\' "" \'\' g"h i"j',
    'printf a\\tb "c\\nd"',
    'first\n  --second\t--third\n',
    'migrate && serve',
    'serve 2>/dev/null',
    'serve >log',
    'echo $$(date +%s) `a b` "(x)" # y',
    'echo ${MISSING:-two words} "${MISSING:-one word}" $MISSING',
    '',
  ]),
  ports: only(
    service(`ports:
  - 3000
  - "8080:80"
  - 22:22
  - "127.0.0.1:5000:5001/udp"
  - "127.0.0.1::81"
  - "[::1]:6001:6001"
  - "9090-9091:8080-8081"
  - "7000-7005:70"
  - "4000-4001"
  - "8080:80"
  - { target: 443, published: "8443", protocol: tcp, host_ip: 127.0.0.1, mode: host }
  - { target: "444", published: 8444 }`),
  ),
  'volumes, secrets and configs': {
    shell: { TOKEN: 't', HOME: process.env.HOME! },
    files: {
      'compose.yaml': service(
        `volumes:
  - .:/app
  - ./conf/../nginx.conf:/etc/nginx/nginx.conf:ro,z
  - ../up:/up/:cached
  - ~/cache:/cache
  - /app/node_modules
  - data:/first
  - data:/data:nocopy
  - ./replaces:/first
  - { type: bind, source: long, target: /long, read_only: "true" }
  - { type: volume, target: /anonymous }
  - { type: tmpfs, target: /memory }
tmpfs: /run:size=1m
secrets: [key, { source: token, target: api }, { source: key, target: /etc/key }]
configs: [text, { source: file, target: /etc/file }]`,
        `volumes: { data: }
secrets: { key: { file: ./key.txt }, token: { environment: TOKEN } }
configs: { text: { content: "a=\${TOKEN}" }, file: { file: conf/file } }`,
      ),
    },
  },
  'limits, checks, names and watch rules': only(`
name: My.Shop
services:
  a:
    build: { context: a, dockerfile: ../Dockerfile.a, target: dev, args: [A=1, MISSING] }
    mem_limit: 1.5g
    cpus: 0.5
    container_name: first
    hostname: host
    networks: { back: { aliases: [one, two] } }
    healthcheck: { test: curl -f localhost || exit 1, interval: 1m30s }
    develop: { watch: [{ action: sync, path: ./a/src, target: /src }, { action: rebuild, path: a/package.json }] }
  b:
    build: .
    user: 1000:1000
    working_dir: /work
    entrypoint: []
    links: [a:other]
    deploy: { resources: { limits: { memory: 512M, cpus: "2" } } }
    healthcheck: { test: [NONE] }
networks: { back: }
`),
  anchors: only(`
x-env: &env { A: 1, B: 2 }
x-more: &more { B: 3, C: 4 }
x-base: &base
  image: base
  ports: &ports ["80:80"]
services:
  a: { <<: *base, environment: { <<: [*env, *more], A: own } }
  b: { image: b, ports: *ports, environment: *env }
`),
  'the override file': {
    files: {
      'compose.yaml': `
services:
  app:
    build: ./app
    command: [serve, --production]
    entrypoint: [init]
    environment: [KEPT=1, CHANGED=1, UNSET=1]
    env_file: a.env
    ports: ["80:80"]
    volumes: [./a:/a, ./b:/b]
    depends_on: { db: { condition: service_healthy }, cache: { condition: service_healthy } }
    healthcheck: { test: [CMD, a, b] }
    user: kept
  reset:
    image: x
    build: .
    ports: ["1:1"]
    volumes: [./a:/a]
    environment: { A: 1, B: 2 }
  db: { image: db }
  cache: { image: cache }
  gone: { image: gone }
`,
      'compose.override.yaml': `
services:
  app:
    build: { target: dev, args: { A: 1 } }
    command: serve --dev
    entrypoint:
    environment: { CHANGED: 2, UNSET: , ADDED: 3 }
    env_file: [b.env]
    ports: ["80:80", "9229:9229"]
    volumes: [./other:/b:ro, ./c:/c]
    depends_on: [cache]
    healthcheck: { test: [CMD, c] }
  reset:
    build: !reset null
    ports: !override ["2:2"]
    volumes: !reset []
    environment: { A: !reset null }
  gone: !reset null
  added: { image: added }
`,
      'a.env': 'FROM_A=1\nSHARED=a\n',
      'b.env': 'SHARED=b\n',
    },
  },
  'two documents in one file': only(`${service('ports: ["1:1"]')}---\n${service('ports: ["2:2"]')}`),
  COMPOSE_FILE: {
    files: {
      '.env': 'COMPOSE_FILE=compose.yaml:more/dev.yaml\nCOMPOSE_PROJECT_NAME=named\n',
      'compose.yaml': `name: loses\n${service('')}`,
      'compose.override.yaml': service('user: unread'),
      'more/dev.yaml': service('volumes: [./src:/src]'),
    },
  },
  extends: {
    files: {
      'compose.yaml': `
services:
  web:
    extends: { file: common/base.yaml, service: middle }
    environment: [OWN=1, B=web]
    ports: !override ["3:3"]
    volumes: [./web:/web]
  worker: { extends: web, command: work }
`,
      'common/base.yaml': `
services:
  base: { build: ./image, environment: { A: base, B: base }, volumes: [./data:/data], ports: ["1:1"], env_file: base.env }
  middle: { extends: { service: base }, environment: { A: middle }, command: serve }
`,
      'common/base.env': 'FROM_FILE=1\n',
    },
  },
  include: {
    files: {
      '.env': 'BOTH=outer\n',
      'compose.yaml': `
include:
  - db/compose.yaml
  - { path: [tools/a.yaml, tools/b.yaml], project_directory: ., env_file: tools/vars.env }
services:
  app: { image: app, depends_on: [db], environment: [INNER] }
`,
      'db/.env': 'BOTH=inner\nINNER=inner\n',
      'db/compose.yaml': `
services:
  db: { build: ., environment: { A: $BOTH $INNER }, volumes: [./init:/init, data:/data] }
volumes: { data: }
`,
      'tools/vars.env': 'TAG=7\n',
      'tools/a.yaml': 'services: { tool: { image: "tool:$TAG", volumes: [./x:/x] } }',
      'tools/b.yaml': 'services: { tool: { command: run } }',
    },
  },
  'no profile': only(PROFILES),
  '--profile': { ...only(PROFILES), profiles: ['tools'], shell: { COMPOSE_PROFILES: 'debug' } },
  'every profile': { ...only(PROFILES), profiles: ['*'] },
  COMPOSE_PROFILES: { files: { 'compose.yaml': PROFILES, '.env': 'COMPOSE_PROFILES=debug, all\n' } },
};

const REFUSED: Record<string, string> = {
  'a required variable': service('user: ${MISSING:?set it}'),
  'an open reference': service('user: ${A'),
  'an empty reference': service('user: ${}'),
  'an unknown key': service('enviroment: {}'),
  'an unknown top-level key': `volume: {}\n${service('')}`,
  'a key given twice': service('image: again'),
  'no image': 'services: { app: { command: x } }',
  'an open quote': service(`command: echo 'a`),
  'a bracket': service('command: echo (a)'),
  'a port out of range': service('ports: ["70000:80"]'),
  'ranges of two lengths': service('ports: ["1-3:1-2"]'),
  'ports as text': service('ports: "80"'),
  'too many colons': service('volumes: [./a:/b:ro:x]'),
  'an undefined volume': service('volumes: [data:/data]'),
  'an undefined secret': service('secrets: [key]'),
  'an undefined service': service('depends_on: [db]'),
  'a cycle': service('depends_on: [b]', '  b: { image: b, depends_on: [app] }'),
  'a dependency that is off': service('depends_on: [b]', '  b: { image: b, profiles: [x] }'),
  'a service that extends itself': service('extends: app'),
  'a file that includes itself': `include: [compose.yaml]\n${service('')}`,
  'a size': service('mem_limit: much'),
  'a duration': service('healthcheck: { test: x, interval: soon }'),
  'the first format': 'web: { image: web }',
};

async function projectOf({ files, ...question }: Case) {
  const box = await createSandbox({ platform: 'local' });
  box.write(files);
  return { ...question, folder: box.dir };
}

describe('odo reads a Compose file as `docker compose config` does', () => {
  test.each(Object.entries(SAME))('%s', async (_, each) => {
    const question = await projectOf(each);
    expect(await askOdo(question)).toEqual(askCompose(question));
  });

  test.each(Object.entries(REFUSED))('both refuse %s', async (_, text) => {
    const question = await projectOf(only(text));
    expect(() => askCompose(question)).toThrow(/docker-compose config/);
    await expect(askOdo(question)).rejects.toMatchObject({ position: { line: expect.any(Number) } });
  });
});
