import net from 'node:net';
import { expect, test } from 'vitest';
import { admin, createSandbox } from '../../support/index.js';
import { connectToServer, listen } from '../cluster/direct.js';

const READS = ['configmaps', 'deployments', 'persistentvolumeclaims', 'pods', 'secrets', 'services', 'v1'];
/** Longer than any number of pings that a push has time for. */
const SCRIPT_BYTES = 1000;

/**
 * The real server, whose answers are held back: those to reads until all reads have come, and a shell's output until
 * a script has been sent to it. A push that waits for one of them before it sends the next never ends.
 */
function holdingFront(requests: string[]) {
  const held: (() => void)[] = [];
  return net.createServer((client) => {
    const server = connectToServer().on('error', () => client.destroy());
    client.on('close', () => server.destroy());
    let shell: { hasAnswered: boolean; inputBytes: number; output: Buffer[] } | undefined;

    client.on('data', (bytes) => {
      server.write(bytes);
      if (shell) {
        shell.inputBytes += bytes.length;
        if (shell.inputBytes >= SCRIPT_BYTES) client.write(Buffer.concat(shell.output.splice(0)));
        return;
      }
      const name = /^[A-Z]+ [^ ?]*\/([^ ?]+)/.exec(bytes.toString())?.[1];
      if (name) requests.push(name);
      if (name === 'exec') shell = { hasAnswered: false, inputBytes: 0, output: [] };
      if (requests.length >= READS.length) for (const release of held.splice(0)) release();
    });
    server.on('data', (bytes) => {
      if (requests.length < READS.length) return held.push(() => client.write(bytes));
      if (!shell || shell.inputBytes >= SCRIPT_BYTES) return client.write(bytes);
      const headerBytes = shell.hasAnswered ? 0 : bytes.indexOf('\r\n\r\n') + 4;
      shell.hasAnswered = true;
      client.write(bytes.subarray(0, headerBytes));
      shell.output.push(bytes.subarray(headerBytes));
    });
  });
}

test('a push with no change sends its reads at once, and then one exec that needs no further round trip', async () => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('push');

  const requests: string[] = [];
  const front = `http://127.0.0.1:${await listen(box, holdingFront(requests))}`;
  box.write({ [box.kubeconfig]: box.read(box.kubeconfig).replace(admin.config.clusters[0].cluster.server, front) });
  const { stdout } = await box.ok('push');
  expect(stdout).toContain('No changes');
  expect([requests.slice(0, -1).sort(), requests.at(-1)]).toEqual([READS, 'exec']);
});
