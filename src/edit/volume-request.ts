import { randomInt } from 'node:crypto';
import { posix } from 'node:path';
import { UserError } from '../base/errors.js';
import { checkDnsLabel, fitName } from '../base/names.js';
import { parseQuantity } from '../base/quantity.js';
import type { Component } from '../component/component.js';
import type { DevfileComponent } from '../devfile/model.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';
import { STATE_MOUNT } from '../remote/supervisor.js';
import { DEFAULT_VOLUME_SIZE, isOwnVolume, volumesOf } from '../render/claims.js';
import { mountPathOf } from '../render/layout.js';
import { requireContainers } from './containers.js';

export interface StorageRequest {
  name?: string;
  size?: string;
  path?: string;
  container?: string;
  ephemeral?: boolean;
  storageClass?: string;
  now?: boolean;
}

function randomName({ name }: Component): string {
  const letters = Array.from({ length: 4 }, () => String.fromCharCode(97 + randomInt(26)));
  return `${fitName(name, 58)}-${letters.join('')}`;
}

function checkRequest({ size, storageClass }: StorageRequest): void {
  if (size !== undefined && (parseQuantity(size) ?? 0) < 1) {
    throw new UserError(`"${size}" is not a size.`, { hint: 'Give a number and a unit, such as 500Mi or 1Gi.' });
  }
  if (storageClass !== undefined && !/^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$/.test(storageClass)) {
    throw new UserError(`"${storageClass}" is not a valid name of a storage class.`, {
      hint: '`kubectl get storageclass` lists them.',
    });
  }
}

function checkPath(path: string, containers: ContainerComponent[]): void {
  if (path === '/' || path === STATE_MOUNT || path.startsWith(`${STATE_MOUNT}/`) || /[:\p{Cc}]/u.test(path)) {
    throw new UserError(`A volume cannot be mounted at ${JSON.stringify(path)}.`, {
      hint: `Choose a folder such as /data, outside ${STATE_MOUNT} and with no colon.`,
    });
  }
  for (const { name, container } of containers) {
    const other = container.volumeMounts?.find((mount) => mountPathOf(mount) === path);
    if (!other) continue;
    throw new UserError(`The container "${name}" mounts the volume "${other.name}" at ${path} already.`, {
      hint: 'Choose another --path.',
    });
  }
}

/** Returns the existing volume if the request only mounts it in one more container. Any other use of a taken name fails. */
function findShared(component: Component, name: string, request: StorageRequest): DevfileComponent | undefined {
  const existing = component.devfile.components?.find((each) => each.name === name);
  if (!existing && !isOwnVolume(name)) return undefined;
  const { container, size, ephemeral, storageClass } = request;
  const mounts = containersOf(component.devfile).find((each) => each.name === container)?.container.volumeMounts ?? [];
  const onlyMounts = container && !(size ?? ephemeral ?? storageClass) && !mounts.some((mount) => mount.name === name);
  if (existing?.volume && onlyMounts) return existing;
  throw new UserError(
    existing ? `The devfile has a component "${name}" already.` : `odo uses the name "${name}" itself.`,
    {
      position: existing && component.locate(['components', name]),
      hint: 'Choose another name. To share a volume with one more container, give its name, --container and --path alone.',
    },
  );
}

export function volumeNames({ devfile }: Component): string[] {
  return volumesOf(devfile).map(({ name }) => name);
}

export interface NewVolume extends Pick<StorageRequest, 'size' | 'ephemeral' | 'storageClass'> {
  name: string;
  path: string;
  /** The containers that will mount it. */
  containers: string[];
  /** The volume exists already, and only the mount is new. */
  isShared: boolean;
}

/** Checks a request against the component, and fills in its defaults. */
export function planVolume(component: Component, request: StorageRequest): NewVolume {
  const name = request.name === undefined ? randomName(component) : checkDnsLabel(request.name, 'storage name');
  checkRequest(request);
  const containers = requireContainers(component, request.container);
  const shared = findShared(component, name, request);
  const path = posix.resolve('/', request.path ?? name);
  checkPath(path, containers);
  const { size, ephemeral } = shared?.volume ?? {
    size: request.size ?? DEFAULT_VOLUME_SIZE,
    ephemeral: request.ephemeral || undefined,
  };
  const { storageClass } = request;
  return {
    name,
    path,
    size,
    ephemeral,
    storageClass,
    containers: containers.map((each) => each.name),
    isShared: !!shared,
  };
}
