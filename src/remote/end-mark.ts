import { Transform } from 'node:stream';

/** Passes bytes on, but for a mark, which it reports. The mark's first byte must not come again in it. */
export function withoutMark(mark: Buffer, onMark: () => void): Transform {
  // The end of the last chunk, if the mark could begin that way.
  let held = Buffer.alloc(0);
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      let bytes = Buffer.concat([held, chunk]);
      const at = bytes.indexOf(mark);
      if (at !== -1) {
        bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + mark.length)]);
        onMark();
      }
      const last = bytes.lastIndexOf(mark.subarray(0, 1));
      const mayBegin = last !== -1 && mark.subarray(0, bytes.length - last).equals(bytes.subarray(last));
      held = bytes.subarray(mayBegin ? last : bytes.length);
      done(null, bytes.subarray(0, bytes.length - held.length));
    },
    flush: (done) => done(null, held),
  });
}
