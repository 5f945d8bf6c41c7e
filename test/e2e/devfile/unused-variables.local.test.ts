import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

const unused = ({ stderr }) => [...stderr.matchAll(/Nothing uses the variable "(\w+)"/g)].map(([, name]) => name);

test('a key that nothing uses is named without its value, but not when a push repeats it', async () => {
  const box = await createSandbox();
  const inlined = 'apiVersion: v1\nkind: ConfigMap\nmetadata: { name: a }\ndata: { b: "{{.LEVEL}}" }\n';
  await box.writeApp({
    build: 'echo {{colour}} {{size}}',
    components: [{ name: 'manifest', kubernetes: { inlined } }],
    commands: [{ id: 'deploy', apply: { component: 'manifest', group: { kind: 'deploy' } } }],
  });
  box.write({ values: 'LEVEL=1\nspare=hidden-value\n' });
  const flags = '--var-file values --var size=2 --var color=red';
  const pushed = await box.ok(`push ${flags}`);
  expect(unused(pushed)).toEqual(['spare', 'color']);
  expect(pushed.stderr).toContain('Did you mean `colour`?');
  expect(pushed.output).not.toContain('hidden-value');
  expect(unused(await box.ok(`utils flatten ${flags}`))).toEqual(['spare', 'color']);
  expect(unused(await box.ok('config set --env A=1 --now'))).toEqual([]);
});

test('with --all, a key that one component uses is used, and the marker waits for them all', async () => {
  const box = await createSandbox();
  const devfile = (name, commandLine) =>
    JSON.stringify({
      schemaVersion: '2.2.0',
      metadata: { name },
      components: [{ name: 'runtime', container: { image: 'node-busybox' } }],
      commands: [{ id: 'build', exec: { component: 'runtime', commandLine, group: { kind: 'build' } } }],
    });
  box.write({ 'a/devfile.yaml': devfile('a', 'exit {{status}}'), 'b/devfile.yaml': devfile('b', 'sleep 0.5') });
  const failed = await box.odo('push --all --var status=1 --var spare=1');
  expect(unused(failed)).toEqual(['spare']);
  expect(failed.stderr).toContain('1 of 2 components failed');
  expect(failed.output).not.toContain('Changes successfully');
  const { stdout } = await box.ok('push --all --var status=0');
  expect(stdout).toMatch(/\nChanges successfully pushed to components "a", "b"\n$/);
});
