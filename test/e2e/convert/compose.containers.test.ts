import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { createSandbox, freePort, httpGet, platform, testRegistry } from '../../support/index.js';
import { removeImagesAfterwards } from '../deploy/fixtures.js';

const PASSWORD = 'pa$$(word)-from-dotenv';

const compose = (port: number) => `name: shop
x-database: &database
  PGHOST: postgres
  PGUSER: shop
  PGPASSWORD: \${DB_PASSWORD:?is needed}
services:
  web:
    image: nginx:\${NGINX_VERSION}
    ports: ["${port}:80"]
    volumes:
      - ./web/nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./web/html:/usr/share/nginx/html
    depends_on: [api]
  api:
    build: ./api
    command: node server.js "\${GREETING} from"
    environment: *database
    secrets: [token]
    volumes: [./api:/app, /app/node_modules]
    depends_on:
      migrate: { condition: service_completed_successfully }
  migrate:
    build: ./api
    command: sh -c 'psql -f migrate.sql'
    environment: *database
    depends_on:
      db: { condition: service_healthy }
  db:
    image: postgres:17
    environment:
      - POSTGRES_USER=shop
      - POSTGRES_PASSWORD=\${DB_PASSWORD}
    volumes:
      - data:/var/lib/postgresql/data
      - ./db:/docker-entrypoint-initdb.d
    networks:
      default: { aliases: [postgres] }
    healthcheck:
      test: pg_isready -U $$POSTGRES_USER
volumes: { data: }
secrets:
  token: { file: token.txt }
`;

// Only nginx.conf knows of port 3001.
const server = (word: string) => `const { execFileSync } = require('child_process');
const answer = (_, response) => response.end([
  process.argv[2],
  '${word}',
  execFileSync('psql', ['-Atc', "select string_agg(name, '+' order by name) from items"]).toString().trim(),
  require('fs').readFileSync('/run/secrets/token'),
  process.env.UNRELATED ?? 'alone',
].join(' '));
for (const port of [3000, 3001]) require('http').createServer(answer).listen(port);
`;

const nginx = (path: string) =>
  `server { listen 80; root /usr/share/nginx/html; location ${path} { proxy_pass http://api:3001; } }`;

test('a front end, an API, a migration and PostgreSQL run, follow saves, and leave nothing', async () => {
  const box = await createSandbox();
  removeImagesAfterwards(box);
  // An engine keeps the image of an earlier run.
  if (platform === 'podman') await box.spawn(['podman', 'pull', 'postgres:17'], { stdin: '' }).succeeded();
  const port = await freePort();
  box.write({
    'compose.yaml': compose(port),
    '.env': `DB_PASSWORD='${PASSWORD}'\nGREETING=hello\nNGINX_VERSION=1.27\nUNRELATED=leaked\n`,
    'token.txt': 'token-from-file',
    'web/nginx.conf': nginx('/api'),
    'web/html/index.html': 'first page',
    'db/init.sql': "CREATE TABLE items AS SELECT 'init'::text AS name;\n",
    'api/Dockerfile': `FROM ${testRegistry()}/library/node-database-clients
LABEL test=${box.namespace}
WORKDIR /app
COPY . .
EXPOSE 3000
`,
    'api/migrate.sql': "INSERT INTO items VALUES ('migrated');\n",
    'api/server.js': server('first'),
  });
  await box.ok(`preference set ImageRegistry ${testRegistry()}/${box.namespace}`);
  const created = await box.ok('create --from compose.yaml');
  expect(created.output.match(/⚠.*/g)).toEqual([expect.stringMatching(/compose\.yaml:11:9: .*nginx looks up a host/)]);

  const watch = box.start('watch --all');
  const get = (path: string) => httpGet(`http://localhost:${port}${path}`).catch(() => watch.output);
  const builds = () => watch.output.match(/✓ +Building .* with Podman/g)?.length;
  await watch.waitFor('Waiting for something to change', 240_000);
  await expect.poll(() => get('/')).toBe('first page');
  expect(await get('/api')).toBe('hello from first init+migrated token-from-file alone');
  expect(builds()).toBe(2);

  box.write({ 'api/server.js': server('second'), 'web/html/index.html': 'second page' });
  await expect.poll(() => get('/api')).toBe('hello from second init+migrated token-from-file alone');
  await expect.poll(() => get('/')).toBe('second page');

  box.write({ 'web/nginx.conf': nginx('/moved') });
  await expect.poll(() => get('/moved')).toMatch(/^hello from second/);
  expect(builds()).toBe(2);
  await watch.stop();
  expect(watch.output).not.toContain('⚠');

  const written = fs.readdirSync(box.dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const holders = written.filter(({ parentPath, name }) => box.read(`${parentPath}/${name}`).includes('from-dotenv'));
  expect(holders.map(({ name }) => name)).toEqual(['.env']);
  expect(created.output + watch.output).not.toMatch(/from-dotenv|token-from-file/);

  await box.ok('app delete --force');
  await expect.poll(() => box.leftovers()).toEqual([]);
}, 360_000);

test('an image that must end first holds up the others, and shows its output if it fails', async () => {
  const box = await createSandbox({ level: 'baseline' });
  box.write({
    'compose.yaml': `services:
  check:
    image: busybox
    command: [sh, /check.sh, "\${STATUS}"]
    volumes: [./check.sh:/check.sh]
  app:
    image: busybox
    command: httpd -f -p 8080
    depends_on:
      check: { condition: service_completed_successfully }
`,
    '.env': 'STATUS=3',
    'check.sh': 'echo "checked, with $1"; exit "$1"',
  });
  await box.ok('create --from compose.yaml');
  const failed = await box.odo('push --all');
  expect([failed.code, failed.output]).toEqual([1, expect.stringMatching(/checked, with 3[^]*\[app\].*Skipped/)]);
  box.write({ '.env': 'STATUS=0' });
  expect((await box.ok('push --all')).output).toContain('Pushed "app"');
});
