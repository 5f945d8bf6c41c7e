/** The files that odo's own output goes to. If one were synced, each line printed would be a change to push. */
import { type BigIntStats, fstatSync, lstatSync, type Stats } from 'node:fs';

let files: BigIntStats[] | undefined;

function outputFiles(): BigIntStats[] {
  return (files ??= [1, 2].flatMap(statsOfDescriptor).filter(isIdentifiable));
}

function statsOfDescriptor(descriptor: number): BigIntStats[] {
  try {
    return [fstatSync(descriptor, { bigint: true })];
  } catch {
    // Windows cannot describe every kind of handle.
    return [];
  }
}

/** Some file systems give every file the inode 0. */
function isIdentifiable(stats: BigIntStats): boolean {
  return stats.isFile() && stats.ino !== 0n;
}

function exactStats(file: string): BigIntStats | undefined {
  try {
    return lstatSync(file, { bigint: true });
  } catch {
    // The scan reports what is wrong with it.
    return undefined;
  }
}

/** With the `stats` that a scan has read, only a likely match costs a system call. */
export function isOwnOutput(file: string, stats?: Stats): boolean {
  // A number cannot hold every inode exactly.
  if (stats && !outputFiles().some(({ ino }) => Number(ino) === stats.ino)) return false;
  const exact = exactStats(file);
  return outputFiles().some(({ dev, ino }) => dev === exact?.dev && ino === exact.ino);
}

/** For a file that another program copies the output to. */
export function addOwnOutput(file: string): void {
  const stats = exactStats(file);
  if (stats && isIdentifiable(stats)) outputFiles().push(stats);
}
