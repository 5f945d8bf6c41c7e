import { expect, test } from 'vitest';
import { createSandbox, httpGet, server, testRegistry } from '../../support/index.js';
import { removeImagesAfterwards } from '../deploy/fixtures.js';

test('a dev container that is built serves, follows a save with no build, and leaves nothing', async () => {
  const box = await createSandbox({ env: { GREETING: 'from the $shell' } });
  removeImagesAfterwards(box);
  await box.ok(`preference set ImageRegistry ${testRegistry()}/${box.namespace}`);
  box.write({
    'server.js': server('hello', 8080),
    'package.json': JSON.stringify({ name: 'sample', scripts: { start: 'node server.js' } }),
    '.devcontainer/Dockerfile': `FROM node-busybox\nLABEL test=${box.namespace}\nARG WORD\nENV WORD=$WORD\n`,
    '.devcontainer/devcontainer.json': `\ufeff{ // as Windows saves it
      "build": { "dockerfile": "Dockerfile", "args": { "WORD": "built" } },
      "containerEnv": { "PRICE": "$(5) $$", "GREETING": "\${localEnv:GREETING}" },
      "remoteEnv": { "PATH": "\${containerEnv:PATH}:/extra" },
      "mounts": ["source=data,target=/data,type=volume"],
      "features": { "ghcr.io/devcontainers/features/git:1": {} },
      "onCreateCommand": "echo created >/data/log",
      "postCreateCommand": { "one": ["sh", "-c", "pwd >>/data/log"] },
    }`.replaceAll('\n', '\r\n'),
  });

  const created = await box.ok('create --from .devcontainer');
  expect(created.stderr).toMatch(/devcontainer.json:6:21[^]*features\/git:1 is left out/);
  expect(box.read('devfile.yaml')).not.toContain('from the');

  const watch = box.start('watch --trust --random-ports');
  const [url] = await watch.waitFor(/http:\/\/localhost:\d+/);
  const variables = await Promise.all(
    ['WORD', 'PRICE', 'GREETING', 'PATH'].map((name) => httpGet(`${url}/env/${name}`)),
  );
  expect(variables).toEqual(['built', '$(5) $$', 'from the $shell', expect.stringMatching(/\/bin.*:\/extra/)]);
  box.setMessage('edited');
  await expect.poll(() => httpGet(url)).toBe('edited');
  expect(await httpGet(`${url}/file//data/log`)).toBe('created\n/workspaces/sample\n');
  expect((await watch.stop()).stdout.match(/✓ +Building .* with /g)).toHaveLength(1);

  await box.ok('delete --force --wait');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
