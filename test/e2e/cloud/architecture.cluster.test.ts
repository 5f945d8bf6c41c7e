import { expect, test } from 'vitest';
import type { Sandbox } from '../../support/index.js';
import { createSite, dockerfile, imageComponent } from '../deploy/fixtures.js';
import { IDLE } from '../objects/support.js';

const NODES_ARCHITECTURE = process.arch === 'x64' ? 'amd64' : process.arch;
const BUILT_APP = { ...IDLE, image: 'web', components: [imageComponent('web')] };

/** From now on odo takes this machine for a mainframe. Returns the options of Podman's last build. */
function onAnotherArchitecture(box: Sandbox) {
  const [preload, podman, log] = ['arch.cjs', 'podman', 'build.log'].map((name) => box.path('..', name));
  box.write({ [preload]: `Object.defineProperty(process, 'arch', { value: 's390x' });` });
  box.write({ [podman]: `#!/bin/sh\n[ "$1" != build ] || echo "$@" >'${log}'\nexec podman "$@"\n` }, 0o755);
  Object.assign(box.env, { NODE_OPTIONS: `--require ${preload}`, PODMAN_CMD: podman });
  return () => box.read(log).match(/--platform\S*/g);
}

/** The header of a program for a processor that no kernel has an emulator for. */
function foreignProgram() {
  const header = Buffer.alloc(256);
  header.write('\x7fELF\x02\x01\x01', 'latin1');
  header.writeUInt16LE(2, 16);
  header.writeUInt16LE(0xbeef, 18);
  return header;
}

test("a push and a deploy build for the nodes' architecture, unless the devfile names one", async () => {
  const box = await createSite({ admin: true });
  const platforms = onAnotherArchitecture(box);
  await box.ok(`preference set ImageRegistry ${box.repository}`);
  await box.writeApp({ ...BUILT_APP, port: 8080 });

  for (const command of ['push', 'deploy']) {
    expect((await box.ok(command)).output).toContain(`The cluster's nodes are ${NODES_ARCHITECTURE}`);
    expect(platforms()).toEqual([`--platform=linux/${NODES_ARCHITECTURE}`]);
  }
  const args = ['--platform', `linux/${NODES_ARCHITECTURE}`];
  await box.writeApp({ ...BUILT_APP, components: [imageComponent('web', { args })] });
  await box.ok('deploy');
  expect(platforms()).toEqual(['--platform']);
});

test('where the nodes cannot be listed, an image that they cannot run is explained', async () => {
  const box = await createSite();
  const platforms = onAnotherArchitecture(box);
  await box.ok(`preference set ImageRegistry ${box.repository}`);
  await box.writeApp(BUILT_APP);
  box.write({ Dockerfile: dockerfile(box, 'COPY foreign /bin/sh'), foreign: foreignProgram() }, 0o755);

  for (const command of ['push', 'deploy']) {
    const { code, stderr } = await box.odo(command);
    expect(code).toBe(1);
    expect(stderr).toMatch(/exec format error[^]*another CPU architecture[^]*--platform=/);
    expect(platforms()).toBeNull();
  }
});
