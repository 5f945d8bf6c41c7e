import { describe, expect, test } from 'vitest';
import { server } from '../../support/app.js';
import { testRegistry, useSandbox } from '../../support/index.js';
import { Reader, readPage, sectionsOf } from './page.js';

const sections = sectionsOf(readPage('troubleshooting.md'));

describe('each symptom is explained or cured by its commands', () => {
  const box = useSandbox();
  const inPod = async (script) => (await box.ok(['exec', '--', 'sh', '-c', script])).stdout.trim();
  const editDevfile = (from, to) => box.write({ 'devfile.yaml': box.read('devfile.yaml').replace(from, to) });
  const health = async () => (await box.ok('status -o json')).json.status.health;

  const SYMPTOMS = {
    async Troubleshooting(follow) {
      await box.writeApp({ port: 8080 });
      editDevfile(/( +)- id: run\n/, '$&$1  attributes: { dev.odo.when-changed: [server.js] }\n');
      await box.ok('push');
      await follow();
    },
    async "The push fails with the app's last lines"(follow) {
      box.write({ 'server.js': 'console.error("Error: no database"); process.exit(1);' });
      expect((await box.odo('push')).code).toBe(1);
      await follow();
    },
    async 'The link works, but a URL or another component gets no answer'(follow) {
      box.write({ 'server.js': "require('http').createServer().listen(8080, '127.0.0.1');" });
      await box.ok('push');
      await follow();
    },
    async 'The app listens on another port'(follow) {
      box.write({ 'server.js': server('hello', 5173) });
      expect((await box.ok('push')).stderr).toContain('odo config set Ports http=5173');
      await follow();
      expect(await health()).toMatchObject({ status: 'serving' });
    },
    async 'The file does not reach the container'(follow) {
      box.write({ '.gitignore': '.odo\n.env\ngenerated.js\n', 'generated.js': '', '.env': 'KEY=value\n' });
      expect((await box.ok('push')).output).not.toContain('generated.js');
      await follow();
    },
    async 'The file arrives, but nothing restarts'(follow) {
      const starts = async () => (await box.ok('logs')).stdout.match(/listening/g)!.length;
      const before = await starts();
      await box.ok('push');
      expect(await starts()).toBe(before);
      await follow();
      await expect.poll(starts).toBe(before + 1);
    },
    async 'A file made in the container is not in my folder'(follow) {
      await inPod('echo made >package-lock.json');
      await follow();
      expect(box.read('package-lock.json')).toBe('made\n');
    },
    async 'It lacks a variable of my `.env`'(follow) {
      expect(await inPod('echo $KEY; ls -a')).not.toMatch(/value|\.env/);
      await follow();
      expect(await inPod('echo $KEY')).toBe('value');
    },
    async 'It is `OOMKilled`'(follow) {
      await follow();
      expect(await box.kubectl('get deployments -o jsonpath={..limits.memory}')).toBe('1Gi');
    },
    async 'It asks for consent'(follow) {
      box.write({ '../outside.env': 'KEY=value\n' });
      editDevfile(/(?<=[[\s])\.env\b/, '../outside.env');
      expect(await box.odo('push')).toMatchObject({ code: 1, stderr: expect.stringContaining('--trust') });
      await follow();
    },
    'The cluster refuses me': (follow) => follow(),
    async 'Starting again'(follow) {
      await inPod('touch /tmp/old');
      await follow();
      expect(await inPod('ls /tmp')).not.toContain('old');
    },
    async 'The pod stays `pending`'(follow) {
      editDevfile(/image: .*/, `image: ${testRegistry()}/absent`);
      expect((await box.odo('push')).code).toBe(1);
      await follow();
    },
  };

  test('no section with commands is left out', () => {
    const withCommands = Object.keys(sections).filter((heading) => sections[heading].includes('```sh'));
    expect(Object.keys(SYMPTOMS).sort()).toEqual(withCommands.sort());
  });

  test.each(Object.entries(SYMPTOMS))('%s', (heading, check) => check(() => new Reader(box).follow(sections[heading])));
});
