import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../folder.js';
import { render } from './component.js';

const KEEPING = {
  attributes: { 'dev.odo.keep-image-files': true, 'container-overrides': { securityContext: { runAsUser: 7 } } },
  container: { sourceMapping: '/app', memoryLimit: '1Gi' },
  preferences: { ephemeral: false },
};

test("an init container with the container's image, user and limits fills a volume that goes with the pod", () => {
  const { pod, claims } = render(KEEPING);
  expect(pod.initContainers).toMatchObject([
    {
      image: 'node',
      securityContext: { runAsUser: 7 },
      resources: { limits: { memory: '1Gi' } },
      volumeMounts: [{ name: 'odo-projects', mountPath: '/opt/odo/sources' }],
    },
  ]);
  expect(pod.initContainers[0].command.slice(-2)).toEqual(['/app', '/opt/odo/sources']);
  expect(claims).toEqual([]);
  expect(pod.securityContext).toBeUndefined();
});

test("there is none without the attribute, nor where the path would be this machine's", () => {
  expect(render({ ...KEEPING, attributes: {} }).pod.initContainers).toBeUndefined();
  expect(render(KEEPING, { onCluster: false, runsNoImages: true }).pod.initContainers).toBeUndefined();
});

test('it copies every kind of name once, writable, and never over synced files', () => {
  const image = folderWith({ 'a b/c': 'c', '.env': '', '..two': '', '-r': '', '.odo/token': 'old' }, 0o444);
  symlinkSync('/nowhere', join(image, 'link'));
  const volume = folderWith({});
  const [program, option, script] = render(KEEPING).pod.initContainers[0].command;
  const copy = (from: string) => execFileSync(program, [option, script.replaceAll('$$', '$'), 'odo', from, volume]);

  expect(String(copy(image))).toBe('');
  expect(readdirSync(volume, { recursive: true }).sort()).toEqual([
    '-r',
    '..two',
    '.env',
    '.odo',
    'a b',
    'a b/c',
    'link',
  ]);
  expect(statSync(join(volume, 'a b/c')).mode & 0o777).toBe(0o644);
  expect(readlinkSync(join(volume, 'link'))).toBe('/nowhere');

  writeFileSync(join(volume, 'a b/c'), 'synced');
  copy(image);
  expect(readFileSync(join(volume, 'a b/c'), 'utf8')).toBe('synced');
});
