import { join } from 'node:path';
import { stackFolder } from '../../catalog/stack-cache.js';
import { STACK_DEVFILE, devfileOf } from '../../catalog/stack.js';
import type { Files } from '../../catalog/files.js';
import type { Context } from '../../base/context.js';
import { findStack } from './stacks.js';

/** How a devfile names a stack. */
export interface StackReference {
  id: string;
  registryUrl?: string;
  version?: string;
}

async function filesOf(context: Context, { id, registryUrl, version }: StackReference): Promise<Files> {
  const chosen = await findStack(context, { name: id, registryUrl, version, asParent: true });
  return chosen.stack.files(chosen.version);
}

/** A stack's devfile, at a place on disk where its other files lie beside it. */
export async function placeStack(name: string, files: Files): Promise<{ bytes: Buffer; location: string }> {
  return { bytes: devfileOf(files, `"${name}"`), location: join(await stackFolder(name, files), STACK_DEVFILE) };
}

export async function parentStack(context: Context, reference: StackReference): ReturnType<typeof placeStack> {
  return placeStack(reference.id, await filesOf(context, reference));
}

/** A file of a stack by its name, at the top or else in any folder. */
export async function stackFile(
  context: Context,
  reference: StackReference,
  name: string,
): Promise<Buffer | undefined> {
  const files = await filesOf(context, reference);
  return (files.get(name) ?? [...files].find(([path]) => path.endsWith(`/${name}`))?.[1])?.bytes;
}
