import { expect, test } from 'vitest';
import { testRegistry, useSandbox } from '../../support/index.js';
import { states } from './support.js';

const box = useSandbox();

test("an S2I component's URLs and storage go in its config.yaml", async () => {
  const old = box.component('old');
  const config = `ComponentSettings:\n  Type: ${testRegistry()}/library/busybox:latest\n  Name: old\n  Ports: [8080/TCP]\n`;
  old.write({ '.odo/config.yaml': config });
  await old.ok('url create --host example.test');
  await old.ok('storage create data --size 2Gi');
  expect(await states(old, 'url')).toEqual(['old-8080 Not Pushed']);
  expect(old.read('.odo/config.yaml')).toMatch(/Storage:\n +- Name: data\n +Size: 2Gi\n +Path: \/data\n/);
  await old.ok('url delete old-8080 -f');
  await old.ok('storage delete data -f');
  expect(old.read('.odo/config.yaml')).toBe(config);
});
