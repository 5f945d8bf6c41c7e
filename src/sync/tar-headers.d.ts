// The package does not export this file of its own, so it is bundled by its path.
declare module '*/tar-stream/headers.js' {
  export interface Header {
    name: string;
    type: 'file' | 'directory' | 'symlink' | 'pax-header';
    mode: number;
    size: number;
    mtime: Date;
    uid: number;
    gid: number;
    linkname?: string;
  }
  /** Nothing if the names do not fit a plain header. */
  export function encode(header: Header): Buffer | null;
  export function encodePax(header: Header): Buffer;
}
