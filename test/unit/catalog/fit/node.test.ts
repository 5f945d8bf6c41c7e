import { expect, test } from 'vitest';
import { fit, packageJson } from './fit.js';

const LISTEN = '--host 0.0.0.0 --port "$PORT"';
const INSPECT = '--inspect="127.0.0.1:$DEBUG_PORT"';
const SOURCES = { 'server.js': '', 'src/main.ts': '' };
const node = (scripts: object, files: object = {}, more: object = {}) =>
  fit('nodejs', { ...SOURCES, ...packageJson(scripts, more), ...files });

test.each([
  [{ dev: 'vite' }, `npm run dev -- ${LISTEN} --strictPort`, true, 5173],
  [{ dev: 'prisma generate && vite dev --port 4000' }, `npm run dev -- ${LISTEN} --strictPort`, true, 4000],
  [{ dev: 'next dev --turbo', start: 'next start' }, 'npm run dev -- --port "$PORT"', true, 3000],
  [{ dev: 'astro dev --port 4400' }, 'npm run dev -- --host 0.0.0.0', true, 4400],
  [{ dev: 'nuxt dev' }, `npm run dev -- ${LISTEN}`, true, 3000],
  [{ start: 'ng serve', watch: 'ng build --watch' }, `npm start -- ${LISTEN}`, true, 4200],
  [{ start: 'react-scripts start' }, 'npm start', true, 3000],
  [{ serve: 'vue-cli-service serve' }, `npm run serve -- ${LISTEN}`, true, 8080],
  [{ start: 'nest start', 'start:dev': 'nest start --watch' }, 'npm run start:dev', true, 3000],
  [{ dev: 'npm run web', web: 'vite' }, `npm run web -- ${LISTEN} --strictPort`, true, 5173],
  [{ dev: 'cross-env A=1 nodemon server.js' }, 'npm run dev', true, 3000],
  [{ dev: 'concurrently "tsc -w" npm:api', api: 'nodemon dist' }, 'npm run dev', true, 3000],
  [{ start: 'npx @11ty/eleventy --serve', build: 'eleventy' }, 'npm start -- --port "$PORT"', true, 8080],
  [{ dev: 'fastify start -w -l info -P app.js' }, 'npm run dev', true, 3000],
  [{ start: 'fastify start app.js' }, 'npm start', false, 3000],
  [{ dev: 'npm run dev -w apps/web' }, 'npm run dev', true, 3000],
  [{ dev: 'pnpm --filter web dev' }, 'npm run dev', true, 3000],
  [{ dev: 'yarn workspace web dev' }, 'npm run dev', true, 3000],
  [{ dev: 'turbo run dev' }, 'npm run dev', true, 3000],
  [{ dev: 'npm start --prefix server', start: 'vite' }, 'npm run dev', false, 3000],
  [{ dev: 'npm run api -- -r dotenv/config', api: 'nodemon server.js' }, 'npm run dev', true, 3000],
  [{ dev: 'unheard-of dev' }, 'npm run dev', true, 3000],
  [{ dev: 'ts-node src/main.ts' }, 'npm run dev', false, 3000],
  [{ dev: 'tsc -w', start: 'node server.js' }, 'node server.js', false, 3000],
  [{ dev: 'node --watch server.js' }, 'node server.js', false, 3000],
  [{ start: 'PORT=4500 DEBUG=app node server.js' }, 'env DEBUG=app node server.js', false, 4500],
  [{ start: 'node server.js', prestart: 'node migrate.js' }, 'npm start', false, 3000],
  [{ start: 'node server.js | pino-pretty' }, 'npm start', false, 3000],
  [{ start: 'npm start' }, 'npm start', false, 3000],
  [{}, 'node server.js', false, 3000],
])('the scripts %j run as `%s`', async (scripts, line, hot, port) => {
  const result = await node(scripts);
  expect([result.lines.run, result.hot.run, result.port, result.env.PORT]).toEqual([
    `exec ${line}`,
    hot,
    port,
    `${port}`,
  ]);
});

test.each([
  [{ start: 'node -r dotenv/config server.js' }, `node ${INSPECT} -r dotenv/config server.js`],
  [{ dev: 'nodemon -r dotenv/config server.js' }, `node ${INSPECT} -r dotenv/config server.js`],
  [{ dev: 'nodemon --exec "ts-node src/main.ts"' }, `node ${INSPECT} -r ts-node/register src/main.ts`],
  [{ dev: 'tsx watch src/main.ts' }, `node_modules/.bin/tsx watch ${INSPECT} src/main.ts`],
  [{ 'start:dev': 'nest start --watch' }, 'npm run start:dev -- --debug "127.0.0.1:$DEBUG_PORT"'],
  [{ dev: 'fastify start -w app.js' }, 'npm run dev -- --debug --debug-host 127.0.0.1 --debug-port "$DEBUG_PORT"'],
  [{ dev: 'next dev' }, 'npm run dev --node-options=--inspect="127.0.0.1:$((DEBUG_PORT - 1))" -- --port "$PORT"'],
  [{ start: 'node server.js', debug: 'node --inspect=$DEBUG_PORT server.js' }, 'npm run debug'],
  [{ start: 'node server.js', debug: 'node --inspect server.js' }, `node ${INSPECT} server.js`],
])('the scripts %j are debugged as `%s`', async (scripts, line) => {
  expect((await node(scripts)).lines.debug).toBe(`exec ${line}`);
});

test.each([
  [{ 'package-lock.json': '{}' }, undefined, 'npm', 'package-lock.json'],
  [{ 'pnpm-lock.yaml': "lockfileVersion: '6.0'" }, undefined, 'npx --yes pnpm@8', 'pnpm-lock.yaml'],
  [
    { 'pnpm-lock.yaml': "lockfileVersion: '9.0'", 'pnpm-workspace.yaml': '' },
    undefined,
    'npx --yes pnpm@10',
    'pnpm-lock.yaml',
  ],
  [{ 'package-lock.json': '{}' }, 'pnpm@9.15.0+sha512.abc', 'npx --yes pnpm@9.15.0', 'pnpm-lock.yaml'],
  [{ 'yarn.lock': '# yarn lockfile v1' }, undefined, 'npx --yes yarn@1', 'yarn.lock'],
  [{ 'yarn.lock': '__metadata:\r\n  version: 8\r\n' }, undefined, 'npx --yes @yarnpkg/cli-dist@4', 'yarn.lock'],
  [{ 'bun.lockb': '\0\0' }, undefined, 'npx --yes bun@1', 'bun.lockb'],
  [{}, 'pnpm@9; touch x', 'npm', 'package-lock.json'],
])('%j with packageManager %s installs with %s', async (files, packageManager, program, lock) => {
  const { lines, whenChanged, syncBack, text } = await node({ dev: 'next dev', build: 'next build' }, files, {
    packageManager,
  });
  expect(lines.install.split(' install')[0]).toBe(program);
  expect(lines.run).toBe(`exec ${program} run dev ${program === 'npm' ? '-- ' : ''}--port "$PORT"`);
  expect(whenChanged.install.slice(0, 2)).toEqual(['package.json', lock]);
  expect(syncBack).toContain(`/${lock}`);
  expect(text('Dockerfile')).toContain(`RUN ${program} run build`);
});

test.each([
  [
    { dev: 'vite' },
    { 'vite.config.ts': 'x({ server: { proxy: { a: { port: 1 } },\n// port: 2\nport: 4300 } })' },
    4300,
  ],
  [{ dev: 'vite' }, { Dockerfile: 'EXPOSE 8081', 'server.js': 'app.listen(4000)' }, 5173],
  [{ start: 'ng serve' }, { 'angular.json': '{"port": 4300}' }, 4300],
  [{ start: 'node bin/www' }, { 'bin/www': "normalizePort(process.env.PORT || '3300')" }, 3300],
  [
    { 'start:dev': 'nest start --watch' },
    { 'src/main.ts': 'app.listen(process.env.PORT ?? 3400)', 'server.js': '' },
    3400,
  ],
  [{ start: 'node server.js' }, { 'server.js': '// app.listen(1)\napp.listen({ port: 3500 })' }, 3500],
  [{ dev: 'tsx watch src/main.ts' }, { 'src/main.ts': 'serve({\n  fetch: app.fetch,\n  port: 8787\n})' }, 8787],
  [{}, { 'server.js': 'connect({ port: 5432 })\napp.listen({ host: "0.0.0.0", port: 3501 })' }, 3501],
  [{}, { 'server.js': "Hapi.server({ port: 3502, host: '0.0.0.0' })" }, 3502],
  [{}, { 'server.js': "app.set('port', 3503)" }, 3503],
  [{}, { 'server.js': "app.listen('3504', ready)" }, 3504],
  [{}, { 'server.js': "app.listen('0.0.0.0:1')" }, 3000],
  [{ start: 'node server.js' }, { '.env': 'PORT=3600' }, 3600],
])('%j with %j listens on %i', async (scripts, files, port) => {
  expect((await node(scripts, files)).port).toBe(port);
});

test.each([
  [{ dev: 'next dev', start: 'next start' }, {}, {}, 'npm start'],
  [{ dev: 'tsx watch src/main.ts', start: 'node dist/main.js' }, {}, {}, 'node dist/main.js'],
  [{ start: 'nest start', 'start:prod': 'node dist/main' }, {}, {}, 'node dist/main'],
  [{ dev: 'nuxt dev' }, { nuxt: '4' }, {}, 'node .output/server/index.mjs'],
  [{ dev: 'vite dev' }, { '@sveltejs/kit': '2', '@sveltejs/adapter-node': '5' }, {}, 'node build'],
  [{ dev: 'vite' }, {}, { 'vite.config.js': "build: { outDir: 'www' }" }, '--listen "$PORT" www'],
  [{ start: 'react-scripts start' }, {}, {}, '--listen "$PORT" build'],
  [
    { start: 'ng serve' },
    {},
    { 'angular.json': '{"projects":{"shop":{"architect":{"build":{"builder":"@angular/build:application"}}}}}' },
    '--listen "$PORT" dist/shop/browser',
  ],
])('the image of %j builds, then runs the result', async (scripts, dependencies, files, ending) => {
  const { cmd, text, warned } = await node({ build: 'x', ...scripts }, files, { dependencies });
  expect([cmd.slice(-ending.length), warned]).toEqual([ending, '']);
  expect(text('Dockerfile')).toContain('RUN npm run build\n');
});

test('a start script that needs the build, with no dev script, builds after each edit', async () => {
  const { lines, devfile, whenChanged } = await node(
    { build: 'tsc', start: 'node dist/main.js' },
    { 'dist/main.js': '' },
  );
  expect(devfile.commands[2].composite.commands).toEqual(['install', 'compile']);
  expect([lines.compile, lines.run]).toEqual(['npm run build', 'exec node dist/main.js']);
  expect(whenChanged.compile).toContain('!README*');
  expect((await node({ build: 'webpack', start: 'node server.js' })).lines.compile).toBeUndefined();
});

test.each([
  [packageJson({ lint: 'x' }), 'Could not tell how the application starts'],
  [packageJson({ dev: 'concurrently vite "node api.js"' }), 'Could not tell Vite where to listen'],
  [packageJson({ dev: 'unheard-of dev' }), 'Could not tell unheard-of dev where to listen'],
  [packageJson({ dev: 'vite dev', build: 'x' }, { dependencies: { '@sveltejs/kit': '2' } }), 'runs the dev server'],
  [{ ...packageJson({}), 'app.js': "app.listen(3000, 'localhost')" }, 'loopback'],
  [packageJson({ start: 'x' }, { dependencies: { a: 'workspace:*' } }), 'outside the folder'],
])('%j is warned about', async (files, text) => {
  expect((await fit('nodejs', files)).warned).toContain(text);
});
