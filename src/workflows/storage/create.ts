import { cancelDeletion } from '../../objects/deleted-volumes.js';
import type { Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import type { StorageItem } from '../../objects/storage.js';
import { type StorageRequest, planVolume } from '../../edit/volume-request.js';
import { editLoaded } from '../../edit/open.js';

/** Adds a volume to the devfile, and mounts it in one container or in all. */
export async function createStorage(
  context: Context,
  query: NamedQuery,
  request: StorageRequest,
): Promise<StorageItem> {
  const component = await loadNamedComponent(context, query);
  const volume = planVolume(component, request);
  const { name, size, path, ephemeral } = volume;
  await editLoaded(context, component, (editor) => editor.addVolume(volume));
  cancelDeletion(component.folder, name);

  if (request.now) await pushAgain(context, component);
  return { name, size, path, ephemeral, containerName: request.container, state: request.now ? 'Pushed' : undefined };
}
