import { expect, test } from 'vitest';
import { createSandbox, httpGet, platform, testRegistry, type Sandbox } from '../../support/index.js';
import { removeImagesAfterwards, served } from '../deploy/fixtures.js';
import { startWatch } from '../loop/trees.js';

async function createProject(files: (label: string) => Record<string, string>) {
  const box = await createSandbox();
  removeImagesAfterwards(box);
  box.write(files(`LABEL test=${box.namespace}`));
  await box.ok(`preference set ImageRegistry ${testRegistry()}/${box.namespace}`);
  return box;
}

const builds = (output: string) => output.match(/✓ +Building .* with Podman/g)?.length ?? 0;
const run = async (box: Sandbox, script: string) => (await box.odo(['exec', '--', 'sh', '-c', script])).stdout.trim();

const server = (word: string) => `require('http')
  .createServer((_, response) => response.end('${word} ' + require('installed')))
  .listen(80);
`;

// The files and the port are root's, and on the cluster `restricted` runs the container as another user.
const INTERPRETED = (label: string) => ({
  Dockerfile: `FROM node-gnu-root
${label}
WORKDIR /srv/app
COPY package.json ./
RUN mkdir -p node_modules/installed && echo "module.exports = $(cat package.json).version" >node_modules/installed/index.js
COPY . .
EXPOSE 80
CMD ["node", "server.js"]
`,
  '.dockerignore': 'node_modules\n',
  'package.json': '{"version": "v1"}',
  'server.js': server('first'),
  'old/page.txt': 'deleted later',
  'node_modules/installed/index.js': 'module.exports = "from this machine"',
});

test('an interpreted project keeps its installed packages, follows saves, and rebuilds for a dependency', async () => {
  const box = await createProject(INTERPRETED);
  expect((await box.ok('create --from Dockerfile')).output).toContain('Syncs the sources to /srv/app');
  const { watch, url } = await startWatch(box);
  await expect.poll(() => httpGet(url)).toBe('first v1');

  box.write({ 'server.js': server('second') });
  await expect.poll(() => httpGet(url)).toBe('second v1');
  expect(builds(watch.output)).toBe(1);

  box.write({ 'package.json': '{"version": "v2"}' });
  await expect.poll(() => httpGet(url), { timeout: 90_000 }).toBe('second v2');
  expect(builds(watch.output)).toBe(2);
  await watch.stop();

  // A new pod starts from the same image, which has the old file and the old code.
  box.remove('old');
  box.write({ 'server.js': server('third') });
  await box.ok('config set --env REPLACES=pod');
  expect(builds((await box.ok('push')).output)).toBe(0);
  await expect.poll(() => box.get('/')).toBe('third v2');
  expect(await run(box, 'echo $REPLACES; ls')).toBe(
    'pod\nDockerfile\ndevfile.yaml\nnode_modules\npackage.json\nserver.js',
  );

  // The 22nd field is the time at which the container's first process started.
  const startTime = async () => Number((await run(box, 'cat /proc/1/stat')).split(' ')[21]);
  const before = await startTime();
  await run(box, 'kill 1');
  await expect.poll(startTime).toBeGreaterThan(before);
  await expect.poll(() => box.get('/')).toBe('third v2');

  await box.ok('delete --force');
  await expect.poll(() => box.leftovers()).toEqual([]);
});

const program = (word: string) => `package main

import (
	"net/http"
	"os"
)

func main() {
	http.ListenAndServe(":8080", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		page, _ := os.ReadFile("static/page")
		_, noShell := os.Stat("/bin/sh")
		place := map[bool]string{true: "dev", false: "final"}[noShell == nil]
		w.Write([]byte("${word} " + string(page) + " " + os.Getenv("MODE") + " " + place))
	}))
}
`;

const COMPILED = (label: string) => ({
  'docker/api.Dockerfile': `FROM registry.access.redhat.com/ubi9/go-toolset AS build
${label}
USER 0
WORKDIR /src
COPY go.mod ./
COPY *.go ./
RUN CGO_ENABLED=0 go build -o /out/api .
USER 1001

FROM scratch
${label}
COPY --from=build /out/api /api
COPY static /static
ENV MODE=fast
USER 1001
EXPOSE 8080
ENTRYPOINT ["/api"]
`,
  'go.mod': 'module example.test/api\n\ngo 1.19\n',
  'main.go': program('first'),
  'static/page': 'page',
});

test('a compiled project builds in its build stage after a save, and deploy ships the final stage', async () => {
  const box = await createProject(COMPILED);
  const created = await box.ok('create sample --from docker/api.Dockerfile');
  expect(created.output).toContain('The dev container is the stage "build"');
  await box.ok('push');
  await expect.poll(() => box.get('/')).toBe('first page fast dev');

  box.write({ 'main.go': program('second'), 'static/page': 'edited' });
  expect(builds((await box.ok('push')).output)).toBe(0);
  await expect.poll(() => box.get('/')).toBe('second edited fast dev');

  if (platform === 'cluster') {
    expect(builds((await box.ok('deploy')).output)).toBe(1);
    await expect.poll(() => served(box, 'sample-app-deploy', '/')).toBe('second edited fast final');
    await box.ok('deploy delete --force');
  }
  await box.ok('delete --force');
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test('an image with no sources to sync is built again when a watch sees an edit, also of an ignored file', async () => {
  const box = await createProject((label) => ({
    Dockerfile: `FROM busybox\n${label}\nCOPY page /etc/page\nCOPY out/*.txt /etc/\nEXPOSE 8080\nCMD ["sh", "-c", "trap exit TERM; httpd -f -p 8080 -h /etc & wait"]\n`,
    page: 'first',
    'out/built.txt': 'first',
    '.gitignore': 'out\n',
  }));
  expect((await box.ok('create --from Dockerfile')).output).toContain('The image runs its own command');
  const { watch } = await startWatch(box);
  box.write({ page: 'second' });
  await expect.poll(() => box.get('/page'), { timeout: 90_000 }).toBe('second');
  box.write({ 'out/built.txt': 'second' });
  await expect.poll(() => box.get('/built.txt'), { timeout: 90_000 }).toBe('second');
  await watch.stop();
});

test('a site in nginx runs where root may not, follows a save, and deploys', async () => {
  const box = await createProject((label) => ({
    Dockerfile: `FROM nginx:1.27\n${label}\nCOPY public /usr/share/nginx/html\nCMD ["nginx", "-g", "daemon off;"]\nENTRYPOINT []\n`,
    'public/index.html': 'first',
  }));
  await box.ok('create sample --from Dockerfile');
  await box.ok('push');
  await expect.poll(() => box.get('/')).toBe('first');
  box.write({ 'public/index.html': 'second' });
  expect(builds((await box.ok('push')).output)).toBe(0);
  await expect.poll(() => box.get('/')).toBe('second');
  if (platform !== 'cluster') return;
  await box.ok('deploy');
  await expect.poll(() => served(box, 'sample-app-deploy', '/', 80)).toBe('second');
});

test('odd text in ARG, ENV and CMD stays text', async () => {
  const text = `$HOME \${HOME} $(HOME) {{x}} {{ x }} it's "a"  b`;
  const quoted = `"${text.replace(/[$"]/g, '\\$&')}"`;
  const box = await createProject((label) => ({
    Dockerfile: `FROM node-busybox-root AS build
${label}
WORKDIR /src
ARG BUILT=${quoted}
COPY . .
RUN node build.js
FROM node-busybox
COPY --from=build /src /app
WORKDIR /app
ENV SET=${quoted}
EXPOSE 8080
CMD ${JSON.stringify(['node', 'server.js', text])}
`,
    'build.js': "require('fs').writeFileSync('built.json', JSON.stringify(process.env.BUILT));",
    'server.js': `const all = JSON.stringify([require('./built.json'), process.env.SET, process.argv[2]]);
require('http').createServer((_, response) => response.end(all)).listen(8080);`,
  }));
  const { output } = await box.ok('create --from Dockerfile');
  expect(output).toContain('The dev container is the stage "build"');
  expect(output).not.toContain('is not defined');
  await box.ok('push --var x=replaced');
  await expect.poll(() => box.get('/')).toBe(JSON.stringify([text, text, text]));
});
