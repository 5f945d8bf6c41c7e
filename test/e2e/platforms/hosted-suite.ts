// What the engines and `local` must do alike, since no API server or kubelet does it for them.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { beforeAll, describe, expect, test } from 'vitest';
import { ConnectionError, UserError } from '../../../src/base/errors.js';
import { refOf, TYPES } from '../../../src/kube/object.js';
import { createSandbox, freePort, httpGet, useSandbox } from '../../support/index.js';
import { idle, object, openHosted, workload } from '../../support/platform.js';

const PASSWORD = ' two\nlines "$(A)" $$ ';

export function hostedSuite() {
  describe('a pod with two containers', () => {
    const box = useSandbox();
    let platform, run, start, pod, target, deployment, port;

    beforeAll(async () => {
      ({ platform, run, start } = openHosted(box));
      port = await freePort();
      const data = { name: 'data', mountPath: '/data' };
      const scratch = { name: 'scratch', mountPath: '/scratch' };
      const paths = ['data', 'scratch', 'part', 'bindings'].map((name) => ({
        name: name.toUpperCase(),
        value: `/${name}`,
      }));
      deployment = workload('deployment', 'web', {
        initContainers: [
          idle('init', { command: ['sh', '-c', 'echo ran >>"$DATA/init"'], env: paths, volumeMounts: [data] }),
        ],
        containers: [
          idle('main', {
            command: ['sh', '-c', 'trap exit TERM; sleep 3600 & echo $! >"$SCRATCH/sleeper"; echo started; wait'],
            ports: [{ containerPort: port }],
            envFrom: [
              { prefix: 'DB_', secretRef: { name: 'db' } },
              { configMapRef: { name: 'absent', optional: true } },
            ],
            env: [
              ...paths,
              { name: 'A', value: '"quoted" #not a comment ' },
              { name: 'B', value: '$(A)|$$(A)|$(LATER)|$$$$' },
              { name: 'LATER', valueFrom: { configMapKeyRef: { name: 'settings', key: 'colour' } } },
              { name: 'POD', valueFrom: { fieldRef: { fieldPath: 'metadata.name' } } },
            ],
            volumeMounts: [data, scratch, { name: 'db', mountPath: '/bindings/db' }],
          }),
          idle('side', {
            image: 'node-gnu-named',
            env: paths,
            volumeMounts: [scratch, { name: 'data', mountPath: '/part', subPath: 'a/b' }],
          }),
        ],
        volumes: [
          { name: 'data', persistentVolumeClaim: { claimName: 'data' } },
          { name: 'scratch', emptyDir: {} },
          { name: 'db', secret: { secretName: 'db' } },
        ],
      });
      // Before what it refers to, as when those are owned by it.
      const stored = await platform.apply(deployment);
      const ownerReferences = [{ ...TYPES.deployment, name: 'web', uid: stored.metadata.uid }];
      const owned = (type, name, fields) => ({ ...object(type, name, fields), metadata: { name, ownerReferences } });
      await platform.apply(object('claim', 'data'));
      await platform.apply(owned('configMap', 'settings', { data: { colour: 'blue' } }));
      await platform.apply(owned('secret', 'db', { stringData: { password: PASSWORD } }));
      pod = await platform.awaitPod(stored, { timeoutMs: 120_000 });
      target = { pod, container: 'main' };
    });

    test('has the variables that a kubelet would give it', async () => {
      expect(JSON.parse(await run(pod, 'node -p "JSON.stringify(process.env)"'))).toMatchObject({
        DB_password: PASSWORD,
        B: '"quoted" #not a comment |$(A)|$(LATER)|$$',
        LATER: 'blue',
        POD: pod.name,
      });
    });

    test('shares volumes between users, and mounts a Secret and a subPath', async () => {
      await run(pod, 'echo shared >"$SCRATCH/file"; echo deep >"$PART/file"', 'side');
      const files = '"$DATA/init" "$SCRATCH/file" "$DATA/a/b/file" "$BINDINGS/db/password"';
      expect(await run(pod, `touch "$SCRATCH/mine" && cat ${files}`)).toBe(`ran\nshared\ndeep\n${PASSWORD}`);
      expect(await run(pod, `cat '${platform.resolvePath(target, '/data/init')}'`)).toBe('ran\n');
    });

    test('keeps Secrets from other users of the machine', () => {
      const store = `${box.home}/.odo/platforms/${box.platform}/default`;
      expect(fs.statSync(`${store}/objects/Secret/db.json`).mode & 0o777).toBe(0o600);
      expect(fs.statSync(`${store}/pods/deployment.web`).mode & 0o777).toBe(0o700);
    });

    test('carries any bytes through an exec, and its exit status', async () => {
      const sent = Buffer.concat([Buffer.from([0x10, 0x11]), randomBytes(3_000_000)]);
      const stream = await platform.exec(target, ['sh', '-c', 'cat; echo problem >&2; exit 7']);
      stream.stdin.end(sent);
      const [received, stderr] = await Promise.all([buffer(stream.stdout), text(stream.stderr)]);
      expect([received.equals(sent), stderr, await stream.exited]).toEqual([true, 'problem\n', 7]);
    });

    test('tells a program that cannot start from one that fails', async () => {
      const stream = await platform.exec(target, ['no-such-program']);
      await expect(stream.exited).rejects.toThrow(/Cannot start "no-such-program"/);
    });

    test('gives a terminal, and resizes it', async () => {
      // Podman sets the first size after the program has started.
      const awaitSize = (size) => `until [ "$(stty size 2>&1)" = "${size}" ]; do sleep 0.05; done`;
      const script = `test -t 0 && ${awaitSize('30 90')} && echo sized && ${awaitSize('40 100')} && exit 3`;
      const stream = await platform.exec(target, ['sh', '-c', script], { terminal: { columns: 90, rows: 30 } });
      let output = '';
      stream.stdout.on('data', (bytes) => (output += bytes));
      await expect.poll(() => output).toContain('sized');
      stream.resize(100, 40);
      expect(await stream.exited).toBe(3);
    });

    test('restarts a container that ends, with no help from the CLI', async () => {
      await run(pod, 'kill $(cat "$SCRATCH/sleeper")').catch(() => {});
      const main = async () => (await platform.pods({ component: 'web' }))[0].containers[0];
      await expect.poll(main).toMatchObject({ running: true, restarts: 1 });
      await expect.poll(async () => text(await platform.logs(target))).toBe('started\nstarted\n');
      expect(await text(await platform.logs(target, { tailLines: 1 }))).toBe('started\n');
      expect(await start(deployment)).toMatchObject({
        uid: pod.uid,
        containers: [{ running: true }, { running: true }],
      });
    });

    // From the second container, which must share the first one's network also after that restart.
    test.each(['0.0.0.0', '127.0.0.1'])('connects to a server on %s', async (host) => {
      await expect(platform.connect(pod, port)).rejects.toThrow(ConnectionError);
      const program = `http.createServer((_, r) => r.end('hi')).listen(${port}, '${host}', () => console.log('up'));
        process.stdin.on('end', process.exit).resume()`;
      const server = await platform.exec({ pod, container: 'side' }, ['node', '-e', program]);
      await once(server.stdout, 'data');
      const connection = await platform.connect(pod, port);
      connection.write('GET / HTTP/1.0\r\n\r\n');
      expect(await text(connection)).toMatch(/^HTTP\/1.1 200 OK.*hi$/s);
      if (host === '0.0.0.0')
        expect(await httpGet(`http://127.0.0.1:${await platform.publishedPort(pod, port)}`)).toBe('hi');
      server.stdin.end();
      await server.exited;
      // The first connection after a server has gone may still be made, and then ends empty.
      await platform
        .connect(pod, port)
        .then(text)
        .catch(() => {});
    });

    test('follows a log until told to stop', async () => {
      const controller = new AbortController();
      const log = await platform.logs(target, { follow: true, signal: controller.signal });
      expect(String(await once(log, 'data'))).toContain('started\n');
      controller.abort();
      await text(log);
      expect(await text(await platform.logs(target, { since: new Date() }))).toBe('');
    });

    test('is replaced only for another template, and then keeps its claim alone', async () => {
      await platform.patch(refOf(deployment), { metadata: { annotations: { note: 'only metadata' } } });
      expect((await start(deployment)).uid).toBe(pod.uid);

      deployment.spec.template.metadata.annotations = { changed: 'yes' };
      const next = await start(deployment);
      expect(next.uid).not.toBe(pod.uid);
      expect(await run(next, 'cat "$DATA/init"; test ! -e "$SCRATCH/file"')).toBe('ran\nran\n');
      await expect(platform.exec(target, ['true'])).rejects.toThrow(ConnectionError);
    });

    test('goes with what it owns, and a deleted claim goes with its last pod', async () => {
      const [current] = await platform.pods({ component: 'web' });
      await platform.delete({ ...TYPES.claim, name: 'data' });
      expect(await run(current, 'cat "$DATA/a/b/file"')).toBe('deep\n');
      expect(await platform.delete(refOf(deployment))).toBe(true);
      expect(await box.leftovers()).toEqual([]);
    });
  });

  test('a Job succeeds, or fails with its last lines', async () => {
    const { start } = openHosted(await createSandbox());
    const job = (name, script) =>
      workload('job', name, { containers: [idle('work', { command: ['sh', '-c', script] })] });
    const [good, bad] = await Promise.allSettled([
      start(job('good', 'true')),
      start(job('bad', 'echo why >&2; exit 4')),
    ]);
    expect(good).toMatchObject({ value: { phase: 'Succeeded' } });
    expect(bad).toMatchObject({ reason: { message: 'Container "work" failed with exit code 4.', detail: 'why' } });
  });

  test('a pod that cannot start fails with the reason, and leaves nothing running', async () => {
    const box = await createSandbox();
    const { platform, start } = openHosted(box);
    const fails = (spec) => start(workload('deployment', 'broken', spec)).catch((error) => error);

    const secret = await fails({ containers: [idle('main', { envFrom: [{ secretRef: { name: 'gone' } }] })] });
    expect(secret.message).toBe('The pod needs Secret "gone", which does not exist.');
    const init = await fails({
      initContainers: [idle('init', { command: ['sh', '-c', 'echo no; exit 2'] })],
      containers: [idle('main')],
    });
    expect(init).toMatchObject({ message: 'Container "init" failed with exit code 2.', detail: 'no' });
    const program = await fails({ containers: [idle('main', { command: ['no-such-program'] })] });
    expect(program).toBeInstanceOf(UserError);
    expect(program.message + program.detail).toContain('no-such-program');
    const hostPath = await fails({
      containers: [idle('main')],
      volumes: [{ name: 'all', hostPath: { path: box.dir } }],
    });
    expect(hostPath.message).toContain('of type hostPath, which only a cluster supports');

    await platform.delete({ ...TYPES.deployment, name: 'broken' });
    expect(await box.leftovers()).toEqual([]);
  });

  test('two commands that apply at once get the same pod', async () => {
    const box = await createSandbox();
    const deployment = workload('deployment', 'web', { containers: [idle('main')] });
    const [first, second] = await Promise.all([openHosted(box).start(deployment), openHosted(box).start(deployment)]);
    expect(first.uid).toBe(second.uid);
  });
}
