/** As much of SPDY/3.1 as one forwarded connection needs: opening its two streams, and their data frames. */
import { constants, deflateRawSync, deflateSync } from 'node:zlib';

export const STREAM = { error: 1, data: 3 };

export interface Frame {
  stream: number;
  data: Buffer;
  /** The server sends no more on this stream. */
  isLast: boolean;
}

const HEAD_BYTES = 8;
const CONTROL_FRAME = 0x8003_0000;
const [SYN_STREAM, RST_STREAM] = [1, 3];
const FLAG_FIN = 1;
const MAX_DATA_BYTES = 64 * 1024;

function uint32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

function headerBlock(headers: Record<string, string>): Buffer {
  const texts = Object.entries(headers).flat();
  return Buffer.concat([
    uint32(texts.length / 2),
    ...texts.flatMap((text) => [uint32(text.length), Buffer.from(text)]),
  ]);
}

/** The frames that make the server connect to the port. Data may follow them at once. */
export function openStreams(port: number): Buffer {
  const frames = Object.entries(STREAM).flatMap(([streamtype, id], index) => {
    // All header blocks are parts of one zlib stream, so only the first has zlib's header.
    const deflate = index === 0 ? deflateSync : deflateRawSync;
    const block = headerBlock({ streamtype, port: String(port), requestid: '0' });
    const headers = deflate(block, { finishFlush: constants.Z_SYNC_FLUSH });
    // After its id, a stream has a parent, a priority and a slot, which are all 0.
    const body = Buffer.concat([uint32(id, 0), Buffer.alloc(2), headers]);
    return [uint32(CONTROL_FRAME + SYN_STREAM, body.length), body];
  });
  return Buffer.concat(frames);
}

export function dataFrames(data: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  for (let start = 0; start < data.length; start += MAX_DATA_BYTES) {
    const piece = data.subarray(start, start + MAX_DATA_BYTES);
    parts.push(uint32(STREAM.data, piece.length), piece);
  }
  return parts;
}

/** Finds the frames in the server's bytes, wherever those are split. Of control frames, only a reset matters. */
export class FrameReader {
  private unread: Buffer = Buffer.alloc(0);

  *read(bytes: Buffer): Generator<Frame> {
    this.unread = this.unread.length > 0 ? Buffer.concat([this.unread, bytes]) : bytes;
    while (this.unread.length >= HEAD_BYTES) {
      const { unread } = this;
      const end = HEAD_BYTES + unread.readUIntBE(5, 3);
      if (unread.length < end) return;
      this.unread = unread.subarray(end);
      const [first, body] = [unread.readUInt32BE(), unread.subarray(HEAD_BYTES, end)];
      if (first < 2 ** 31) yield { stream: first, data: body, isLast: (unread.readUInt8(4) & FLAG_FIN) !== 0 };
      else if (first === CONTROL_FRAME + RST_STREAM && body.length >= 4) {
        yield { stream: body.readUInt32BE(), data: Buffer.alloc(0), isLast: true };
      }
    }
  }
}
