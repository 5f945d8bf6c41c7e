import { UserError } from '../base/errors.js';
import { shellQuote } from '../base/shell.js';
import type { Upload } from './kaniko.js';
import { Channel } from '../remote/channel.js';

const PIECE_BYTES = 8 * 1024 * 1024;

/** The context is sent in acknowledged chunks, so that any size takes little memory. */
export const uploadFile: Upload = async (platform, target, { path, content }, { signal, onProgress }) => {
  const [channel] = await Channel.open(platform, target);
  let pending: Buffer[] = [];
  let [read, sent] = [0, 0];
  async function flush(): Promise<void> {
    const { status, stderr } = await channel.run(`cat >>${shellQuote(path)}`, {
      payload: Buffer.concat(pending),
      signal,
    });
    if (status !== 0)
      throw new UserError('The build context could not be written in the pod.', { detail: stderr.join('\n') });
    [pending, sent] = [[], read];
    onProgress(`uploading the sources: ${Math.ceil(sent / 2 ** 20)} MiB`);
  }
  try {
    for await (const bytes of content as AsyncIterable<Buffer>) {
      pending.push(bytes);
      read += bytes.length;
      if (read - sent >= PIECE_BYTES) await flush();
    }
    if (read > sent) await flush();
  } finally {
    channel.close();
  }
};
