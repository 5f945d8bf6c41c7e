/** A `subPath` is mounted by its path on this machine, where a link that a container left would lead out of the volume. */
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { hasCode, UserError } from '../../base/errors.js';
import { isInFolder, realLocation } from '../../base/links.js';
import type { PodRecord } from '../hosted/store.js';
import type { EngineName } from './cli.js';

type BoundSubPath = NonNullable<PodRecord['boundSubPaths']>[number];

/**
 * The real path to mount, which is created if it is missing. Nothing if odo cannot see into the volume, as with a
 * daemon that runs as root or in a virtual machine.
 */
export function resolveSubPath({ volume, mountpoint, subPath }: BoundSubPath): string | undefined {
  if (!existsSync(mountpoint)) return undefined;
  const top = realLocation(mountpoint);
  const path = realLocation(join(top, subPath));
  try {
    if (isInFolder(path, top)) {
      if (!existsSync(path)) mkdirSync(path, { recursive: true });
      if (realpathSync(path) === path && !path.slice(top.length).includes(':')) return path;
    }
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EPERM')) return undefined;
  }
  throw new UserError(`The subPath "${subPath}" does not lead to a place inside the volume "${volume}".`, {
    hint: 'A container may have put a symbolic link there. Remove the link, or delete the volume.',
  });
}

/** Has the engine keep the mount inside the volume. One that is too old for this refuses the option. */
export function subPathMount(
  engine: EngineName,
  { source, target, subPath, readOnly }: { source: string; target: string; subPath: string; readOnly?: boolean },
): string {
  const fields = [
    'type=volume',
    `source=${source}`,
    `target=${target}`,
    `${engine === 'docker' ? 'volume-subpath' : 'subpath'}=${subPath}`,
    // Podman has no such field.
    ...(engine === 'docker' ? ['volume-nocopy'] : []),
    ...(readOnly ? ['readonly'] : []),
  ];
  // A comma would begin another field, such as `type=bind`.
  const odd = [target, subPath].find((path) => /[,"\r\n]/.test(path));
  if (odd === undefined) return `--mount=${fields.join(',')}`;
  throw new UserError(`On ${engine}, a mount with a subPath cannot have a comma, a quote or a line break: ${odd}`);
}
