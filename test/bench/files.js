import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';

const FILES_PER_FOLDER = 100;
const FILE_BYTES = 2048;
const MEBIBYTE = 1 << 20;

/** Writes files of 2 kB, all different, and returns the digest that the app must give for them. */
export function writeTree(root, count) {
  const hash = createHash('sha1');
  const padded = (number) => String(number).padStart(4, '0');
  for (let folder = 0; folder < count / FILES_PER_FOLDER; folder++) {
    fs.mkdirSync(`${root}/${padded(folder)}`, { recursive: true });
    for (let file = 0; file < FILES_PER_FOLDER; file++) {
      const path = `/${padded(folder)}/${padded(file)}.txt`;
      const content = randomBytes(FILE_BYTES / 2).toString('hex');
      fs.writeFileSync(root + path, content);
      hash.update(path).update(content);
    }
  }
  return hash.digest('hex');
}

export function writeGibibyte(path) {
  const hash = createHash('sha1');
  for (let written = 0; written < 1024; written++) {
    const block = randomBytes(MEBIBYTE);
    fs.appendFileSync(path, block);
    hash.update(block);
  }
  return hash.digest('hex');
}
