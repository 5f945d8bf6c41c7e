#!/usr/bin/env node
// Starts dist/odo.cjs. Compiling is most of a short command's time, so what V8 has compiled is kept in the user's
// cache folder for the next run. The cache only saves time: whatever goes wrong with it, odo runs without it.
const fs = require('node:fs');
const { homedir } = require('node:os');
const { dirname, isAbsolute, join } = require('node:path');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

const DIST = join(__dirname, '..', 'dist');
const ENTRY = './odo.cjs';
const CACHES_KEPT = 4;
const CHECKSUM_BYTES = 4;

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function userCacheFolder() {
  const { XDG_CACHE_HOME = '', LOCALAPPDATA = '' } = process.env;
  if (isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === 'win32') return LOCALAPPDATA;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** One folder for each build of Node, system and bundle. The entry names the other chunks by their hashes. */
function cacheFolder(entrySource) {
  const base = userCacheFolder();
  const node = fs.statSync(process.execPath);
  const key = crc32(`${process.versions.v8} ${node.size} ${node.mtimeMs}`, crc32(entrySource)).toString(16);
  const name = [process.version, process.platform, process.arch, key].join('-');
  return isAbsolute(base) ? join(base, 'odo', 'code', name) : undefined;
}

/** On Windows, which has no such owners, the user's profile is private. */
const isOurs = (stats) => !process.geteuid || stats.uid === process.geteuid();

/** V8 checks neither the data nor more of the source than its length, so our checksum covers both. */
const checksum = (source, data) => crc32(data, crc32(source));

function readCache(file, source) {
  const descriptor = fs.openSync(file, 'r');
  try {
    // This is code that will run, so nobody else may have been able to write it.
    const stats = fs.fstatSync(descriptor);
    if (!isOurs(stats) || (process.geteuid && stats.mode & 0o022)) return undefined;
    const content = fs.readFileSync(descriptor);
    const data = content.subarray(CHECKSUM_BYTES);
    return content.readUInt32LE() === checksum(source, data) ? data : undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

function writeCache(file, source, data) {
  const header = Buffer.alloc(CHECKSUM_BYTES);
  header.writeUInt32LE(checksum(source, data));
  const temporary = `${file}.${process.pid}`;
  try {
    fs.writeFileSync(temporary, Buffer.concat([header, data]), { mode: 0o600, flag: 'wx' });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function removeOldCaches(current) {
  const others = fs
    .readdirSync(dirname(current))
    .map((name) => join(dirname(current), name))
    .filter((path) => path !== current)
    .map((path) => ({ path, writtenAt: fs.lstatSync(path).mtimeMs }))
    .sort((a, b) => b.writtenAt - a.writtenAt);
  for (const { path } of others.slice(CACHES_KEPT - 1)) fs.rmSync(path, { recursive: true, force: true });
}

/** Runs at exit, because only then does a script's cache include the functions that the command has called. */
function saveCaches(folder, chunks) {
  // Under sudo, the home can be another user's. Root must leave nothing there.
  let existing = folder;
  while (!fs.existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!isOurs(fs.statSync(existing))) return;
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  fs.accessSync(folder, fs.constants.W_OK);
  for (const { file, source, script } of chunks) writeCache(file, source, script.createCachedData());
  if (existing !== folder) removeOldCaches(folder);
}

const entrySource = fs.readFileSync(join(DIST, ENTRY));
const folder = attempt(() => cacheFolder(entrySource));
const modules = new Map();
const uncached = [];

function compile(name) {
  const filename = join(DIST, name);
  const source = name === ENTRY ? entrySource : fs.readFileSync(filename);
  const file = folder && join(folder, `${name}.v8`);
  const cachedData = file && attempt(() => readCache(file, source));
  const wrapped = `(function(exports,require,module,__filename,__dirname){${source.toString()}\n})`;
  const script = new Script(wrapped, { filename, cachedData });
  if (file && (!cachedData || script.cachedDataRejected)) uncached.push({ file, source, script });
  return script.runInThisContext();
}

function load(specifier) {
  if (!specifier.startsWith('./')) return require(specifier);
  if (!modules.has(specifier)) {
    const module = { exports: {} };
    modules.set(specifier, module);
    compile(specifier)(module.exports, load, module, join(DIST, specifier), DIST);
  }
  return modules.get(specifier).exports;
}

process.on('exit', () => uncached.length > 0 && attempt(() => saveCaches(folder, uncached)));
load(ENTRY);
