/** Tells whether an image has a shell without running it, from the names in its layers. */
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { listAt, valueAt } from '../base/data.js';
import type { ImageName } from '../base/image-name.js';
import { type ImageAccess, readImage } from './image-config.js';

/** A system's layer comes first and is smaller than this, and so is nearly every image that has no shell. */
const MAX_BYTES = 100 * 1024 * 1024;
const GZIP_START = 0x1f8b;

/** Nothing if the layer is in a format that odo does not read. */
async function holdsShell(layer: Buffer): Promise<boolean | undefined> {
  const members = extract();
  const isZipped = layer.length > 1 && layer.readUInt16BE() === GZIP_START;
  // A failure also ends the loop below.
  pipeline([Readable.from([layer]), ...(isZipped ? [createGunzip()] : []), members]).catch(() => undefined);
  try {
    for await (const member of members) {
      if (member.header.type !== 'directory' && /(^|\/)sh$/.test(member.header.name)) return true;
      member.resume();
    }
    return false;
  } catch {
    return undefined;
  }
}

/** Nothing if it cannot be told. */
export function fetchHasShell(
  image: ImageName & { registry: string },
  access: ImageAccess,
): Promise<boolean | undefined> {
  return readImage(image, access, async (manifest, blob) => {
    let bytes = 0;
    for (const layer of listAt(manifest, 'layers')) {
      bytes += Number(valueAt(layer, ['size']));
      const found = bytes <= MAX_BYTES ? await holdsShell(await blob(layer)) : undefined;
      if (found !== false) return found;
    }
    return false;
  });
}
