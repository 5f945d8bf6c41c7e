// Writes docs/commands.md from the command tree. With --check, fails if the file is out of date.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import config, { generatedModules } from '../../rolldown.config.js';

const root = join(import.meta.dirname, '../..');
const page = join(root, 'docs/commands.md');
const bundle = join(root, '.cache/docs');

await build({
  input: join(import.meta.dirname, 'commands-page.ts'),
  platform: 'node',
  plugins: [generatedModules],
  external: config.external,
  logLevel: 'silent',
  output: { dir: bundle, cleanDir: true, format: 'cjs', entryFileNames: 'page.cjs', chunkFileNames: '[hash].cjs' },
});
const { default: loaded } = await import(pathToFileURL(join(bundle, 'page.cjs')));
const text = loaded.commandsPage();

if (!process.argv.includes('--check')) {
  mkdirSync(join(root, 'docs'), { recursive: true });
  writeFileSync(page, text);
} else if (readFileSync(page, 'utf8').replaceAll('\r\n', '\n') !== text) {
  console.error('docs/commands.md does not match the command tree. Run `npm run docs`.');
  process.exitCode = 1;
}
