import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, defineConfig } from 'rolldown';

const root = import.meta.dirname;
const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
const readText = (file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

function gitCommit() {
  try {
    return execFileSync('git', ['rev-parse', '--short', 'HEAD'], { cwd: root, stdio: 'pipe' }).toString().trim();
  } catch {
    return 'unknown';
  }
}

function commandList() {
  const files = filesUnder(join(root, 'src/cli/commands'));
  const imports = files.map((file, index) => `import c${index} from ${JSON.stringify(file)};`);
  return `${imports.join('\n')}\nexport default [${files.map((_, index) => `c${index}`)}].flat();`;
}

function folderContents(folder) {
  const entries = filesUnder(folder).map((file) => [relative(folder, file).replaceAll('\\', '/'), readText(file)]);
  return Object.fromEntries(entries);
}

/** Provides the modules that src/modules.d.ts declares. The unit tests use it too. */
export const generatedModules = {
  name: 'generated-modules',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^virtual:|\?(text|folder)$/ },
    handler: (id, importer) => `\0odo:${id.startsWith('virtual:') ? id : resolve(dirname(importer), id)}`,
  },
  load: {
    filter: { id: /odo:/ },
    handler(fullId) {
      const [id, kind] = fullId.replace('\0odo:', '').split('?');
      const constant = (value) => `export default ${JSON.stringify(value)};`;
      if (kind === 'text') return constant(readText(id));
      if (kind === 'folder') return constant(folderContents(id));
      if (id === 'virtual:commands') return commandList();
      if (id !== 'virtual:release') return null;
      return constant({ version: JSON.parse(readText(join(root, 'package.json'))).version, commit: gitCommit() });
    },
  },
};

// Commander loads child_process, and with it all of Node's networking, for a feature that odo does not use.
const lightCommander = {
  name: 'light-commander',
  transform: {
    filter: { id: /commander[\\/]lib[\\/]command\.js$/ },
    handler: (code) =>
      code.replace("require('node:child_process')", '{}').replace("require('node:process')", 'globalThis.process'),
  },
};

// The page runs in a browser, so it is a bundle of its own, in dist/dashboard.
const dashboard = {
  name: 'dashboard',
  api: { moduleIds: [] },
  async buildStart() {
    const folder = join(root, 'src/dashboard');
    const { output } = await build({
      input: join(folder, 'main.tsx'),
      platform: 'browser',
      tsconfig: join(folder, 'tsconfig.json'),
      write: false,
      output: { format: 'esm', minify: true },
    });
    dashboard.api.moduleIds = output[0].moduleIds;
    const files = {
      ...folderContents(join(folder, 'static')),
      'dashboard.js': output[0].code,
      'dashboard.css': Object.values(folderContents(join(folder, 'styles'))).join('\n'),
    };
    for (const [name, source] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName: `dashboard/${name}`, source });
    }
  },
};

const PACKAGE_FOLDER = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readText(join(folder, 'package.json')));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|copyright)/i.test(file));
  if (!license && files.length === 0) throw new Error(`The bundle holds ${name}, which names no licence.`);
  const texts = files.sort().map((file) => readText(join(folder, file)).trim());
  const unlisted = `The package has no licence file. Its author is ${author?.name ?? author ?? 'not named'}.`;
  return [`${name} ${version} (${license ?? 'see below'})`, ...(texts.length > 0 ? texts : [unlisted])].join('\n\n');
}

// The list comes from the chunks, so it has the libraries' own dependencies, and nothing that was left out.
const thirdPartyNotices = {
  name: 'third-party-notices',
  generateBundle(_options, bundle) {
    const modules = [...Object.values(bundle), dashboard.api].flatMap((chunk) => chunk.moduleIds ?? []);
    const foreign = modules.filter((id) => !id.startsWith('\0') && !id.startsWith(join(root, 'src')));
    const folders = foreign.flatMap((id) => PACKAGE_FOLDER.exec(id) ?? []);
    // The bundler adds a few helpers of its own.
    const notices = new Set([...new Set([...folders, join(root, 'node_modules/rolldown')])].map(noticeOf));
    const heading = 'odo contains code from these packages, under the licences that follow each name.';
    const source = `${[heading, ...[...notices].sort()].join(`\n\n${'='.repeat(80)}\n`)}\n`;
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-NOTICES.txt', source });
  },
};

// CommonJS, because Node starts it sooner than modules. Each import() is a chunk that loads on use.
export default defineConfig({
  input: { odo: 'src/cli/main.ts' },
  platform: 'node',
  plugins: [generatedModules, lightCommander, dashboard, thirdPartyNotices],
  resolve: {
    alias: {
      // ora measures text with ICU's tables, which cost a watch on a terminal 6 MB.
      'string-width': join(root, 'src/ui/text-width.ts'),
      bufferutil: join(root, 'src/cluster/websocket-mask.ts'),
    },
  },
  external: ['utf-8-validate'],
  output: {
    dir: 'dist',
    cleanDir: true,
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    dynamicImportInCjs: false,
    // V8 keeps each chunk's source in memory, and takes two bytes a character if any is not Latin-1.
    charset: 'ascii',
    // Functions and classes keep their names, for stack traces.
    minify: { compress: true, mangle: { keepNames: true } },
  },
});
