/**
 * Takes the place of `bufferutil`, the optional native helper of `ws`, in the bundle. Without one, `ws` masks a byte
 * at a time, which is a seventh of odo's work in a large upload.
 */

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView => new DataView(buffer, byteOffset, length);

/** Writes `length` bytes of the source to the output at `offset`, each XORed with the four-byte key in turn. */
export function mask(source: Buffer, key: Buffer, output: Buffer, offset: number, length: number): void {
  const [from, to, word] = [viewOf(source), viewOf(output), key.readInt32LE()];
  let position = 0;
  for (; position + 4 <= length; position += 4) {
    to.setInt32(offset + position, from.getInt32(position, true) ^ word, true);
  }
  for (; position < length; position++) output[offset + position] = source[position]! ^ key[position % 4]!;
}

export function unmask(bytes: Buffer, key: Buffer): void {
  mask(bytes, key, bytes, 0, bytes.length);
}
