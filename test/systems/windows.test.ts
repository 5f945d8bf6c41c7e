import * as fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { createSite, deploying, imageComponent } from '../e2e/deploy/fixtures.js';
import { startWatch } from '../e2e/loop/trees.js';
import { freePort, httpGet, testRegistry, useSandbox } from '../support/index.js';
import { moveToWindows, useWine, WINDOWS_NODE, windowsPath } from './windows/wine.js';

useWine();

describe('one component on the cluster', () => {
  const box = useSandbox({ platform: 'cluster', name: 'Mes projets (é)' });
  const inContainer = async (script: string) => (await box.ok(['exec', '--', 'sh', '-c', script])).stdout;
  beforeAll(() => void moveToWindows(box));

  test('create and push serve the starter', async () => {
    box.name = 'sample';
    await box.ok(`create nodejs sample --starter --port ${await freePort()}`);
    box.write({ mvnw: '#!/bin/sh\necho wrapper\n', 'src/déjà vu/note.txt': 'a\r\n', 'build/out': '' });
    box.write({ '.odoignore': '/build/\r\nnode_modules\r\n', 'tools/program': '\x7fELF' });
    await box.ok('push');
    await expect.poll(() => box.get()).toContain('Hello from Node.js');
    expect((await box.ok('push')).stdout).toContain('No changes');
  });

  test('paths have slashes, bytes are unchanged, and only programs are executable', async () => {
    const script = './mvnw; cat src/*/note.txt; ls src; stat -c %a tools/program server.js; test ! -e build';
    expect(await inContainer(script)).toBe('wrapper\na\r\ndéjà vu\n755\n644\n');
  });

  test('exec passes input and the status', async () => {
    box.write({ '../input': 'one\r\n\x1atwo' });
    const env = { WINE_INPUT: box.path('../input') };
    const result = await box.odo(['exec', '--', 'sh', '-c', 'cat; exit 3'], { env });
    expect(result).toMatchObject({ code: 3, stdout: 'one\r\n\x1atwo' });
  });

  test('pull brings a folder', async () => {
    await inContainer('mkdir -p made/deep && echo x >made/deep/file');
    await box.ok(['pull', 'made\\deep']);
    expect(box.read('made/deep/file')).toBe('x\n');
    expect((await box.ok('push')).stdout).toContain('No changes');
  });

  test('pull refuses names that Windows cannot hold, and writes nothing', async () => {
    await inContainer('mkdir odd twins && touch odd/fine odd/12:30.log twins/Note twins/note');
    expect((await box.odo('pull odd')).stderr).toContain('Windows does not allow the name odd/12:30.log');
    expect((await box.odo('pull twins')).stderr).toContain('would be the same file');
    expect([box.exists('odd'), box.exists('twins')]).toEqual([false, false]);
  });

  test('watch forwards the port, follows a save, and ends at Ctrl-C', async () => {
    const { watch, url } = await startWatch(box);
    box.write({ 'server.js': box.read('server.js').replace('Hello from', 'Edited in') });
    await expect.poll(() => httpGet(url)).toContain('Edited in Node.js');
    expect((await watch.stop()).code).toBe(0);
  });

  test('a credential plug-in that is a batch file is found on the PATH and gets its arguments', async () => {
    const original = box.read(box.kubeconfig);
    const config = parse(original);
    const answer = JSON.stringify({ status: { token: config.users[0].user.token } });
    box.write({
      '../Cloud SDK/answer.js': `fs = require('fs');
        fs.writeFileSync(__dirname + '/asked', JSON.stringify(process.argv.slice(2)));
        fs.writeSync(1, ${JSON.stringify(answer)});`,
      '../Cloud SDK/get-token.cmd': `@"${windowsPath(WINDOWS_NODE[1])}" "%~dp0answer.js" %*\r\n`,
      // The one in the current folder must not run.
      'get-token.cmd': '@exit 1\r\n',
    });
    const args = ['--cluster', 'two words', 'a&b', 'role=arn:aws:iam::1/x'];
    const apiVersion = 'client.authentication.k8s.io/v1';
    config.users[0].user = { exec: { apiVersion, command: 'get-token', args, interactiveMode: 'Never' } };
    box.write({ [box.kubeconfig]: stringify(config) });
    try {
      const env = { WINEPATH: windowsPath(box.path('../Cloud SDK')) };
      expect((await box.ok('exec -- echo admitted', { env })).stdout).toBe('admitted\n');
      expect(JSON.parse(box.read('../Cloud SDK/asked'))).toEqual(args);
    } finally {
      box.write({ [box.kubeconfig]: original });
    }
  });

  test('an edit waits for a reader that holds the file open', async () => {
    // It shows that a rename is refused, and lets go only when odo has been trying for a while.
    const reader = `fs.openSync('devfile.yaml', 'r');
      fs.writeFileSync('../other', '');
      try { fs.renameSync('../other', 'devfile.yaml'); } catch (error) { console.log('refused', error.code); }
      setInterval(() => fs.readdirSync('.').some((name) => name.endsWith('.odo-tmp')) && setTimeout(process.exit, 300), 10);`;
    await box.spawn([...WINDOWS_NODE, '-e', reader]).waitFor('refused EPERM');
    await box.ok('config set --env GREETING=hello');
    expect(box.read('devfile.yaml')).toContain('GREETING');
    expect(fs.readdirSync(box.dir).filter((name) => name.includes('odo-tmp'))).toEqual([]);
  });

  test('local is refused, with a way out', async () => {
    const { code, stderr } = await box.odo('push --platform local');
    expect([code, stderr]).toEqual([1, expect.stringContaining('Run odo in WSL')]);
  });

  test('delete leaves nothing', async () => {
    await box.ok('delete -f');
    await expect.poll(() => box.leftovers()).toEqual([]);
  });
});

test('a cluster build gets executable scripts, and the login of a helper that is a batch file', async () => {
  const box = moveToWindows(await createSite({ platform: 'cluster' }));
  await box.writeApp(deploying([imageComponent('web')]));
  box.write({
    Dockerfile: `FROM ${testRegistry()}/library/busybox:latest\nRUN scripts/check\nCOPY . /www\n`,
    'scripts/check': '[ ! -e logs/old ] && echo "checked $(stat -c %a page)" && scripts/login\n',
    // The stand-in for Kaniko runs it beside its own credentials file.
    'scripts/login': `grep -q ${btoa('someone:from-the-helper')} /kaniko/.docker/config.json && echo has the login\n`,
    'logs/old': '',
    '.dockerignore': 'logs/old\r\n',
  });
  box.write({
    '../logins.json': JSON.stringify({ credHelpers: { [testRegistry()]: 'test' } }),
    '../helper/docker-credential-test.cmd': '@echo {"Username": "someone", "Secret": "from-the-helper"}\r\n',
  });
  const words = `build-images --push --builder kaniko --tag ${box.repository}/web:1 --credentials ..\\logins.json`;
  const { output } = await box.ok(words, { env: { WINEPATH: windowsPath(box.path('../helper')) } });
  expect(output).toContain('checked 755');
  expect(output).toContain('has the login');
});
