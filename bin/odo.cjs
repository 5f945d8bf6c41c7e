#!/usr/bin/env node
// Starts dist/odo.cjs. Compiling is most of a short command's time, so chunks are loaded with the V8 code cache
// that the build left beside them. V8 refuses the cache of another version, and then compiles as usual.
const { existsSync, readFileSync, readdirSync, mkdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '..', 'dist');
const cache = join(dist, `v8-${process.versions.v8}-${process.arch}`);
const modules = new Map();

function compile(name, cachedData) {
  const filename = join(dist, name);
  const source = `(function(exports,require,module,__filename,__dirname){${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData });
}

function readCache(name) {
  try {
    return readFileSync(join(cache, name));
  } catch {
    return undefined;
  }
}

function load(specifier) {
  if (!specifier.startsWith('./')) return require(specifier);
  if (!modules.has(specifier)) {
    const module = { exports: {} };
    modules.set(specifier, module);
    const run = compile(specifier, readCache(specifier)).runInThisContext();
    run(module.exports, load, module, join(dist, specifier), dist);
  }
  return modules.get(specifier).exports;
}

/** For the build. Functions are compiled at once, since a cache holds only what has been compiled. */
exports.writeCodeCache = () => {
  const { setFlagsFromString } = require('node:v8');
  const chunks = readdirSync(dist).filter((name) => name.endsWith('.cjs'));
  const scripts = chunks.map((name) => {
    // The entry holds a function for every command, of which a run calls one.
    setFlagsFromString(name === 'odo.cjs' ? '--lazy' : '--no-lazy');
    return compile(name);
  });
  setFlagsFromString('--lazy');
  mkdirSync(cache, { recursive: true });
  for (const [index, name] of chunks.entries()) writeFileSync(join(cache, name), scripts[index].createCachedData());
};

if (require.main === module) {
  if (existsSync(cache)) {
    load('./odo.cjs');
  } else {
    // Node 22 and later keep a cache of their own.
    require('node:module').enableCompileCache?.();
    require('../dist/odo.cjs');
  }
}
