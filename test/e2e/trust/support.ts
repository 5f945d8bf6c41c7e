import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { createSandbox, type Sandbox } from '../../support/index.js';

export const SECRET = 'marker-from-outside';
export const REFUSED = 'needs your consent';
export const onLocal = 'ComponentSettings:\n  Platform: local\n';

/** A sandbox in which nothing gives consent: it names no platform, CI is unset, and there is no engine to fall back on. */
export function createClone(env = {}) {
  const engines = { PODMAN_CMD: '/absent/podman', DOCKER_CMD: '/absent/docker', BUILDAH_CMD: '/absent/buildah' };
  return createSandbox({ env: { ODO_PLATFORM: undefined, CI: undefined, ...engines, ...env } });
}

/** Writes a file of the user's, in the sandbox but outside the component, and returns its path. */
export function outside(box: Sandbox, name: string, content = `TOKEN=${SECRET}\n`) {
  const path = join(box.root, 'outside', name);
  box.write({ [path]: content });
  return path;
}

export function link(box: Sandbox, name: string, target: string) {
  fs.mkdirSync(dirname(box.path(name)), { recursive: true });
  fs.rmSync(box.path(name), { force: true });
  fs.symlinkSync(target, box.path(name));
}

export const withEnvFile = (path: string) => ({
  name: 'tools',
  attributes: { 'dev.odo.env-files': [path] },
  container: { image: 'node-busybox', command: ['sleep', '3600'] },
});

export const git = (box: Sandbox, folder: string, script = 'true') =>
  box.spawn(['sh', '-c', `git init -q && ${script}`], { cwd: folder }).succeeded();
export const COMMIT = 'git add -A && git -c user.name=t -c user.email=t@odo.test commit -qm first';
