import { readIfPresent } from './files.js';
import { MAX_TEXT_BYTES } from './limits.js';

export interface TextEncoding {
  charset: 'utf8' | 'utf16le' | 'utf16be' | 'latin1';
  byteOrderMark: boolean;
}

export interface DecodedText {
  /** Without the byte order mark; line ends are as they were. */
  text: string;
  encoding: TextEncoding;
}

const BYTE_ORDER_MARK = '\uFEFF';

function detectCharset(bytes: Buffer): TextEncoding['charset'] {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf16le';
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf16be';
  }
  return Buffer.from(bytes.toString()).equals(bytes) ? 'utf8' : 'latin1';
}

/**
 * Bytes that are not UTF-8 or UTF-16 are decoded as `latin1`, which preserves them. A caller that needs to interpret
 * them must reject that charset.
 */
export function decodeText(bytes: Buffer): DecodedText {
  const charset = detectCharset(bytes);
  const text = charset === 'utf16be' ? Buffer.from(bytes).swap16().toString('utf16le') : bytes.toString(charset);
  const byteOrderMark = text.startsWith(BYTE_ORDER_MARK);
  return { text: byteOrderMark ? text.slice(1) : text, encoding: { charset, byteOrderMark } };
}

export function encodeText(text: string, { charset, byteOrderMark }: TextEncoding): Buffer {
  const marked = byteOrderMark ? BYTE_ORDER_MARK + text : text;
  return charset === 'utf16be' ? Buffer.from(marked, 'utf16le').swap16() : Buffer.from(marked, charset);
}

export function readTextIfPresent(path: string, maxBytes = MAX_TEXT_BYTES): DecodedText | undefined {
  const bytes = readIfPresent(path, maxBytes);
  return bytes && decodeText(bytes);
}
