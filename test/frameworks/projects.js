// The projects in projects/, and the edits that a developer makes to each. Plain JavaScript, so that the benchmark
// and the image script can use it without a compiler.
import * as fs from 'node:fs';
import { join } from 'node:path';

/** What each project answers at first. It stands once in the project's `source`, as a string literal. */
export const FIRST_ANSWER = 'first answer';

const NPM_LOCK = { file: 'package-lock.json', madeBy: 'npm install --package-lock-only' };

// A dependency is added to `manifest` by `declare`. `use` makes a source call it, which then answers with `answer`.
const nodeDependency = (importLine = "import pretty from 'pretty-bytes';") => ({
  name: 'pretty-bytes',
  manifest: 'package.json',
  declare(text) {
    const manifest = JSON.parse(text);
    const dependencies = { ...manifest.dependencies, 'pretty-bytes': '5.6.0' };
    return `${JSON.stringify({ ...manifest, dependencies }, null, 2)}\n`;
  },
  use: (source) => `${importLine}\n${source.replace(`'${FIRST_ANSWER}'`, 'pretty(3000000)')}`,
  answer: '3 MB',
});

const pythonDependency = (manifest, declare) => ({
  name: 'humanize',
  manifest,
  declare,
  use: (source) => `import humanize\n${source.replace(`"${FIRST_ANSWER}"`, 'humanize.intword(3000000)')}`,
  answer: '3.0 million',
});
const requirement = pythonDependency('requirements.txt', (text) => `${text}humanize==4.13.0\n`);

const mavenDependency = {
  name: 'commons-lang3',
  manifest: 'pom.xml',
  declare: (text) =>
    text.replace(
      /^ {2}<\/dependencies>/m,
      `    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-lang3</artifactId>
      <version>3.17.0</version>
    </dependency>\n$&`,
    ),
  use: (source) => source.replace(`"${FIRST_ANSWER}"`, 'org.apache.commons.lang3.StringUtils.swapCase("Swapped")'),
  answer: 'sWAPPED',
};

const goDependency = {
  name: 'go-humanize',
  manifest: 'go.mod',
  declare: (text) => `${text}\nrequire github.com/dustin/go-humanize v1.0.1\n`,
  use: (source) =>
    source
      .replace('"net/http"\n', '$&\n\t"github.com/dustin/go-humanize"\n')
      .replace(`"${FIRST_ANSWER}"`, 'humanize.Comma(3000000)'),
  answer: '3,000,000',
};

/**
 * - `path` is where the app gives its answer; by default `/`.
 * - `onSave` lists the kinds of command that an edit of `source` needs. A server that reloads itself needs none.
 * - `lock` is made before `odo create` by the project's own package manager.
 */
export const PROJECTS = {
  express: {
    source: 'src/server.js',
    onSave: ['run'],
    // A full install, so that node_modules lies in a project that has no .gitignore.
    lock: { ...NPM_LOCK, madeBy: 'npm install' },
    dependency: nodeDependency("const pretty = require('pretty-bytes');"),
  },
  'express-typescript': {
    source: 'src/server.ts',
    onSave: [],
    lock: { file: 'yarn.lock', madeBy: 'npx --yes yarn@1.22.22 install' },
    dependency: nodeDependency(),
  },
  vite: {
    source: 'src/main.js',
    path: '/src/main.js',
    onSave: [],
    lock: NPM_LOCK,
    // The browser would run the module. Vite serves it only if the import resolves, and rewrites it to this address.
    dependency: { ...nodeDependency(), answer: '/node_modules/.vite/deps/pretty-bytes.js' },
  },
  next: {
    source: 'app/page.jsx',
    onSave: [],
    lock: { file: 'pnpm-lock.yaml', madeBy: 'npx --yes pnpm@10.34.10 install --lockfile-only' },
    dependency: nodeDependency(),
  },
  django: { source: 'shop/views.py', onSave: [], dependency: requirement },
  flask: { source: 'notes/__init__.py', onSave: [], dependency: requirement },
  fastapi: {
    source: 'app/main.py',
    onSave: [],
    dependency: pythonDependency('pyproject.toml', (text) => text.replace(/^\]/m, '    "humanize==4.13.0",\n]')),
  },
  'spring-boot': { source: 'src/main/java/shop/Index.java', onSave: ['build'], dependency: mavenDependency },
  quarkus: { source: 'src/main/java/shop/Index.java', onSave: [], dependency: mavenDependency },
  maven: { source: 'src/main/java/shop/Main.java', onSave: ['build', 'run'], dependency: mavenDependency },
  go: {
    source: 'internal/pages/index.go',
    onSave: ['build', 'run'],
    lock: { file: 'go.sum', madeBy: 'go mod tidy' },
    dependency: goDependency,
  },
};

const folderOf = (name) => join(import.meta.dirname, 'projects', name);
export const originalOf = (name, file) => fs.readFileSync(join(folderOf(name), file), 'utf8');

export function copyProject(name, folder) {
  fs.cpSync(folderOf(name), folder, { recursive: true });
  fs.writeFileSync(join(folder, 'README.md'), `# ${name}\n`);
}

/** The files that change, with their new content, when the project is given another answer. */
export function withAnswer(name, answer) {
  const { source } = PROJECTS[name];
  return { [source]: originalOf(name, source).replace(FIRST_ANSWER, answer) };
}

/** The files that change, with their new content, when the project takes a new dependency and uses it. */
export function withDependency(name) {
  const { source, dependency } = PROJECTS[name];
  return {
    [dependency.manifest]: dependency.declare(originalOf(name, dependency.manifest)),
    [source]: dependency.use(originalOf(name, source)),
  };
}
