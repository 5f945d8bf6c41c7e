// How the benchmark and the app in the container both tell what files hold.
const { createHash } = process.getBuiltinModule('node:crypto');
const fs = process.getBuiltinModule('node:fs');

const ENDING_BYTES = 64 * 1024;

function filesIn(root, folder = '') {
  if (!fs.existsSync(root + folder)) return [];
  return fs
    .readdirSync(root + folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(root, `${folder}/${entry.name}`) : `${folder}/${entry.name}`));
}

/** The names of its files by folder, and a digest of their paths and contents. */
function describeTree(root) {
  const hash = createHash('sha1');
  const names = {};
  for (const path of filesIn(root).sort()) {
    hash.update(path).update(fs.readFileSync(root + path));
    const slash = path.lastIndexOf('/');
    (names[path.slice(0, slash)] ??= []).push(path.slice(slash + 1));
  }
  return { names, digest: hash.digest('hex') };
}

function digestFrom(path, start) {
  const [hash, block, file] = [createHash('sha1'), Buffer.alloc(ENDING_BYTES), fs.openSync(path)];
  for (let at = start, read; (read = fs.readSync(file, block, 0, block.length, at)); at += read) {
    hash.update(block.subarray(0, read));
  }
  fs.closeSync(file);
  return hash.digest('hex');
}

const fileDigest = (path) => digestFrom(path, 0);

/** Its size and last bytes, which are quick to read. A jar ends with the checksums of its members. */
function fileEnding(path) {
  const { size } = fs.statSync(path);
  return `${size} ${digestFrom(path, Math.max(0, size - ENDING_BYTES))}`;
}

module.exports = { describeTree, fileDigest, fileEnding, filesIn };
