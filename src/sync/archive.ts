import type { EntryKind } from './file-index.js';

export interface ArchiveItem {
  path: string;
  kind: EntryKind;
  permissions: number;
  /** For a link, its target. */
  content: Buffer;
}

export interface ArchiveMember {
  path: string;
  kind: EntryKind;
  permissions: number;
  /** Where a file's content lies in the archive. */
  offset: number;
  size: number;
  target: string;
}

export const BLOCK = 512;
export const END_OF_ARCHIVE = Buffer.alloc(2 * BLOCK);

const FIELD = {
  name: 0,
  mode: 100,
  uid: 108,
  gid: 116,
  size: 124,
  time: 136,
  checksum: 148,
  type: 156,
  link: 157,
  magic: 257,
};
const NAME_BYTES = 100;
const TYPE = { file: '0', folder: '5', link: '2', longName: 'L', longLink: 'K' };
const MAX_OCTAL_SIZE = 8 ** 11 - 1;

const BLANK_HEADER = Buffer.alloc(BLOCK);
for (const field of [FIELD.uid, FIELD.gid]) BLANK_HEADER.write('0000000', field);
BLANK_HEADER.write(' '.repeat(8), FIELD.checksum);
BLANK_HEADER.write('ustar  ', FIELD.magic);

export const paddedSize = (size: number): number => Math.ceil(size / BLOCK) * BLOCK;

function writeOctal(buffer: Buffer, start: number, digits: number, value: number): void {
  for (let place = digits - 1, rest = value; place >= 0; place--, rest = Math.floor(rest / 8)) {
    buffer[start + place] = 0x30 + (rest % 8);
  }
}

/**
 * A tar archive in GNU's format, which BusyBox and BSD read too, written straight into one buffer. A library's
 * stream for each member would cost more than reading and hashing the files does.
 */
export class Archive {
  readonly members: ArchiveMember[] = [];
  length = 0;
  private buffer: Buffer;

  constructor(expectedBytes = 0) {
    this.buffer = Buffer.allocUnsafe(expectedBytes);
  }

  /** Without the end marker. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** The content is copied, so its buffer can be used again. */
  add(item: ArchiveItem): this {
    const size = item.kind === 'file' ? item.content.length : 0;
    this.addHeader(item, size, Date.now());
    if (size > 0) this.addContent(item.content);
    return this;
  }

  /** Adds only the header, for a file whose content the caller writes. */
  addHeader({ path, kind, permissions, content }: ArchiveItem, size: number, modifiedMs: number): this {
    const target = kind === 'link' ? content.toString() : '';
    this.addIfLong(TYPE.longName, path);
    this.addIfLong(TYPE.longLink, target);
    this.writeHeader(TYPE[kind], path, target, permissions, size, modifiedMs);
    this.members.push({ path, kind, permissions, offset: this.length, size, target });
    return this;
  }

  private addIfLong(type: string, text: string): void {
    // A UTF-16 unit takes three bytes at most, so most names need no measuring.
    if (text.length * 3 < NAME_BYTES || Buffer.byteLength(text) < NAME_BYTES) return;
    const content = Buffer.from(`${text}\0`);
    this.writeHeader(type, '././@LongLink', '', 0, content.length, 0);
    this.addContent(content);
  }

  private addContent(content: Buffer): void {
    const start = this.claim(paddedSize(content.length));
    this.buffer.set(content, start);
    this.buffer.fill(0, start + content.length, this.length);
  }

  private writeHeader(type: string, name: string, target: string, mode: number, size: number, timeMs: number): void {
    const start = this.claim(BLOCK);
    const { buffer } = this;
    buffer.set(BLANK_HEADER, start);
    buffer.write(name, start + FIELD.name, NAME_BYTES);
    if (target) buffer.write(target, start + FIELD.link, NAME_BYTES);
    writeOctal(buffer, start + FIELD.mode, 7, mode);
    writeOctal(buffer, start + FIELD.time, 11, Math.max(0, Math.floor(timeMs / 1000)));
    if (size <= MAX_OCTAL_SIZE) writeOctal(buffer, start + FIELD.size, 11, size);
    else buffer.writeUIntBE(size, buffer.writeUInt8(0x80, start + FIELD.size) + 5, 6);
    buffer[start + FIELD.type] = type.charCodeAt(0);
    let sum = 0;
    for (let position = start; position < start + FIELD.magic + 8; position++) sum += buffer[position] ?? 0;
    writeOctal(buffer, start + FIELD.checksum, 6, sum);
    buffer[start + FIELD.checksum + 6] = 0;
  }

  private claim(bytes: number): number {
    const start = this.length;
    this.length += bytes;
    if (this.length > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length, 2 * this.buffer.length));
      this.buffer.copy(larger, 0, 0, start);
      this.buffer = larger;
    }
    return start;
  }
}
