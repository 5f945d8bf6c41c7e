import { UserError } from '../../base/errors.js';
import type { Channel, Reply } from '../../remote/channel.js';
import { STATUS, type SourceFolder, type Tool } from '../../remote/source-folder.js';
import { compress } from '../../sync/compress.js';

/** The container's token is not the expected one, because another process has synced there. */
export class ForeignSync extends UserError {}

export interface Destination {
  channel: Channel;
  folder: SourceFolder;
  /** As the container has it, for messages. */
  path: string;
  /** What the container has. One that fails is taken out. */
  tools: Set<Tool>;
  /** The container's token once every frame that has been prepared has succeeded. */
  token: string;
  sequence: number;
  /** An interrupted upload has left part of a large file. */
  hasPartialFile: boolean;
}

export interface Payload {
  parts: Buffer[];
  isCompressed: boolean;
}

/** Starting gzip in the container takes as long as compression would save on fewer bytes. */
const COMPRESSED_FROM_BYTES = 8192;
const NO_SPACE = /no space left|quota exceeded|short write|wrote only/i;
const NO_PERMISSION = /permission denied|read-only file system|not permitted/i;

export const sequenceOf = (token: string): number => Number.parseInt(token) || 0;

/** Compresses an upload if that makes it arrive sooner. */
export async function payloadFor({ channel, tools }: Destination, parts: Buffer[]): Promise<Payload> {
  const isLarge = parts.reduce((sum, part) => sum + part.length, 0) >= COMPRESSED_FROM_BYTES;
  if (isLarge) channel.prepareForUploads();
  const compressed = isLarge && tools.has('gzip') && (await channel.hasSlowLink()) && (await compress(parts));
  return { parts: compressed || parts, isCompressed: !!compressed };
}

/** Whether the same files may get through if they are sent in a plainer way. */
export function isFaultOfMethod({ status, stderr }: Reply): boolean {
  return status === STATUS.methodFailed && !stderr.some((line) => NO_SPACE.test(line) || NO_PERMISSION.test(line));
}

export function refusal({ channel, path }: Destination, { status, stderr }: Reply): UserError {
  const where = `${path} in container "${channel.target.container}"`;
  if (status === STATUS.outOfTurn) {
    return new ForeignSync(`Another process keeps syncing to ${where}.`, {
      hint: 'Stop the other odo, then try again.',
    });
  }
  const detail = stderr.slice(0, 20).join('\n');
  if (NO_SPACE.test(detail)) {
    const hint = 'Leave large files out in .odoignore, or give the volume more room.';
    return new UserError(`There is no space left for ${where}.`, { detail, hint });
  }
  if (NO_PERMISSION.test(detail)) {
    const hint = "Make it writable by the container's user, or leave the path out in .odoignore.";
    return new UserError(`The container's user has no permission to write below ${where}.`, { detail, hint });
  }
  const hint = /not found/.test(detail) ? 'The image needs the usual utilities, as BusyBox has them.' : undefined;
  return new UserError(`Cannot write to ${where} (status ${status}).`, { detail, hint });
}
