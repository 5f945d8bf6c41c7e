// File contents that are the same for the same seed.
import { createCipheriv } from 'node:crypto';

const WORDS = 'const return function value index if else import export await new for of the ( ) { } =>'.split(' ');

/** Bytes that do not compress. */
export function noise(length: number, seed = 0) {
  const key = Buffer.from(String(seed).padEnd(16));
  return createCipheriv('aes-128-ctr', key, key).update(Buffer.alloc(length));
}

/** Text that compresses to about a fifth, as source code does. */
export function prose(length: number, seed = 0) {
  const words = Array.from(noise(Math.ceil(length / 3), seed), (byte) => WORDS[byte % WORDS.length]);
  return Buffer.alloc(length, words.join(' ') || ' ');
}

export function spliced(content: Buffer, at: number, removed: number, inserted: Buffer | string) {
  return Buffer.concat([content.subarray(0, at), Buffer.from(inserted), content.subarray(at + removed)]);
}
