#!/usr/bin/env node
// Starts dist/odo.cjs. Compiling is most of a short command's time, so what V8 has compiled is kept in the user's
// cache folder for the next run. The cache only saves time: whatever goes wrong with it, odo runs without it.
const fs = require('node:fs');
const { dirname, isAbsolute, join, sep } = require('node:path');
const { Script } = require('node:vm');

const DIST = join(__dirname, '..', 'dist');
const ENTRY = './odo.cjs';
const CACHES_KEPT = 4;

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
  const home = process.env.HOME ?? require('node:os').homedir();
  return join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

function stampOf(path) {
  const { size, mtimeMs } = fs.statSync(path);
  return `${size.toString(36)}.${Math.floor(mtimeMs).toString(36)}`;
}

/** One folder for each build of Node, system and bundle. */
function cacheFolder() {
  const base = userCacheFolder();
  const stamps = [process.execPath, join(DIST, ENTRY)].map(stampOf);
  const name = [process.version, process.platform, process.arch, ...stamps].join('-');
  return isAbsolute(base) ? join(base, 'odo', 'code', name) : undefined;
}

/** On Windows, which has no such owners, the user's profile is private. */
const isOurs = (stats) => !process.geteuid || stats.uid === process.geteuid();

// V8 checks neither the data nor more of the source than its length. So a file holds the source and then the data twice,
// to be compared: that is quicker than loading any of Node's modules that have a checksum.
const cacheContent = (source, data) => Buffer.concat([source, data, data]);

function dataIn(content, source) {
  const copies = content.subarray(source.length);
  const data = copies.subarray(copies.length / 2);
  const isWhole = data.length > 0 && data.equals(copies.subarray(0, -data.length));
  return isWhole && source.equals(content.subarray(0, source.length)) ? data : undefined;
}

let scratch = Buffer.alloc(0);

function readCache(file, source) {
  const descriptor = fs.openSync(file, 'r');
  try {
    // This is code that will run, so nobody else may have been able to write it.
    const stats = fs.fstatSync(descriptor);
    if (!isOurs(stats) || (process.geteuid && stats.mode & 0o022)) return undefined;
    // A command reads a hundred of these files, and V8 copies what it needs, so they share a buffer.
    if (scratch.length < stats.size) scratch = Buffer.allocUnsafeSlow(stats.size);
    return dataIn(scratch.subarray(0, fs.readSync(descriptor, scratch, 0, stats.size, 0)), source);
  } finally {
    fs.closeSync(descriptor);
  }
}

function writeCache(file, source, data) {
  const temporary = `${file}.${process.pid}`;
  try {
    fs.writeFileSync(temporary, cacheContent(source, data), { mode: 0o600, flag: 'wx' });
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

const folder = attempt(cacheFolder);
const modules = new Map();
const uncached = [];

function compile(name, filename) {
  const source = fs.readFileSync(filename);
  const file = folder && `${folder}${sep}${name}.v8`;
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
    const name = specifier.slice('./'.length);
    const filename = DIST + sep + name;
    compile(name, filename)(module.exports, load, module, filename, DIST);
  }
  return modules.get(specifier).exports;
}

process.on('exit', () => uncached.length > 0 && attempt(() => saveCaches(folder, uncached)));
load(ENTRY);
