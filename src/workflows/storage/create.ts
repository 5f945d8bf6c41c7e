import { randomInt } from 'node:crypto';
import { posix } from 'node:path';
import { UserError } from '../../base/errors.js';
import { checkDnsLabel, fitName } from '../../base/names.js';
import { parseQuantity } from '../../base/quantity.js';
import type { Component } from '../../component/component.js';
import { putS2iItem } from '../../component/s2i-config.js';
import { editDevfile } from '../../devfile/edit.js';
import type { DevfileComponent } from '../../devfile/model.js';
import { type ContainerComponent, containersOf } from '../../devfile/query.js';
import { STATE_MOUNT } from '../../remote/supervisor.js';
import { DEFAULT_VOLUME_SIZE, isOwnVolume, STORAGE_CLASS_ATTRIBUTE } from '../../render/claims.js';
import { mountPathOf } from '../../render/layout.js';
import { updateRecord } from '../../objects/record.js';
import type { Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { checkContainer } from '../../edit/url-request.js';
import { storageItem, type StorageItem } from '../../objects/storage.js';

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

function checkRequest({ devfile, s2i }: Component, { size, ephemeral, storageClass }: StorageRequest): void {
  if (size !== undefined && (parseQuantity(size) ?? 0) < 1) {
    throw new UserError(`"${size}" is not a size.`, { hint: 'Give a number and a unit, such as 500Mi or 1Gi.' });
  }
  if (storageClass !== undefined && !/^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$/.test(storageClass)) {
    throw new UserError(`"${storageClass}" is not a valid name of a storage class.`, {
      hint: '`kubectl get storageclass` lists them.',
    });
  }
  if (s2i && (ephemeral || storageClass)) {
    throw new UserError('An S2I component has no place for --ephemeral or --storage-class.', {
      hint: 'Give it a devfile with `odo utils convert-to-devfile`.',
    });
  }
  if (ephemeral && devfile.schemaVersion.startsWith('2.0.')) {
    throw new UserError(`A devfile of version ${devfile.schemaVersion} has no ephemeral volumes.`, {
      hint: 'Raise its schemaVersion to 2.1.0 or later.',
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

/** A name may be in use only by a volume that one more container is to share. */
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

/** Adds a volume to the devfile, and mounts it in one container or in all. */
export async function createStorage(
  context: Context,
  query: NamedQuery,
  request: StorageRequest,
): Promise<StorageItem> {
  const component = await loadNamedComponent(context, query);
  const name = request.name === undefined ? randomName(component) : checkDnsLabel(request.name, 'storage name');
  checkRequest(component, request);
  checkContainer(component, request.container);
  const shared = findShared(component, name, request);
  const containers = containersOf(component.devfile).filter((each) => each.name === (request.container ?? each.name));
  const path = posix.resolve('/', request.path ?? name);
  checkPath(path, containers);

  const volume = shared?.volume ?? {
    size: request.size ?? DEFAULT_VOLUME_SIZE,
    ephemeral: request.ephemeral || undefined,
  };
  const attributes = request.storageClass ? { [STORAGE_CLASS_ATTRIBUTE]: request.storageClass } : undefined;
  if (component.s2i) putS2iItem(component.folder, 'Storage', { Name: name, Size: volume.size, Path: path });
  else {
    editDevfile(component, (editor) => {
      if (!shared) editor.append(['components'], { name, attributes, volume });
      for (const each of containers)
        editor.append(['components', each.name, 'container', 'volumeMounts'], { name, path });
    });
  }
  // Creating it again before a push takes a deletion back.
  updateRecord(component.folder, (record) => {
    record.deletedVolumes = record.deletedVolumes.filter((deleted) => deleted !== name);
  });

  if (request.now) await pushAgain(context, component);
  const mount = { name, size: volume.size, path, ephemeral: volume.ephemeral, containerName: request.container };
  return storageItem(mount, request.now ? 'Pushed' : undefined);
}
