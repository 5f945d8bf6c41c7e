import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInStarter } from '../../../../src/catalog/built-in.js';
import { projectIn } from '../../../../src/catalog/fit/project.js';
import { folderWith } from '../../folder.js';
import { fit, packageJson } from './fit.js';

const MAIN_CLASS = '<project>\n<mainClass>a.B</mainClass>\n</project>\n';
const PROJECTS = [
  ['nodejs', 'package.json', '{\n"scripts": {"dev": "vite --port 4000"},\n"packageManager": "pnpm@9.1.0"\n}\n', {}],
  ['python', 'pyproject.toml', '[tool.poetry]\nname = "a"\n', { 'app.py': 'app = Flask(__name__)' }],
  ['go', 'go.mod', '// é\nmodule a\nrequire b v1.0.0\n', { 'main.go': 'package main' }],
  ['java-maven', 'pom.xml', MAIN_CLASS, {}],
] as const;

test.each(PROJECTS)('%s reads its %s however that was saved', async (stack, file, text, others) => {
  const devfileFor = async (content: string | Buffer) => {
    const result = await fit(stack, { ...others, [file]: content });
    return [result.warned.includes('read'), result.text('devfile.yaml')];
  };
  const expected = await devfileFor(text);
  expect(expected).toEqual([false, expect.stringContaining('dev.odo.when-changed')]);
  const saved = [
    `\uFEFF${text}`,
    text.replaceAll('\n', '\r\n'),
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
  ];
  for (const content of saved) expect(await devfileFor(content)).toEqual(expected);
});

test.each([
  ['nodejs', 'package.json', '{\n  "scripts": {"dev" "vite"}\n}', 2],
  ['nodejs', 'package.json', '[]', 1],
  ['nodejs', 'package.json', '', 1],
  ['python', 'pyproject.toml', '[project]\nname = \n', 2],
  ['java-maven', 'pom.xml', '<project>\n<dependencies>', 2],
])("%s keeps the stack's commands, and says where %s is broken: %j", async (stack, file, text, line) => {
  const { warnings, text: written } = await fit(stack, { [file]: text });
  expect(warnings).toMatchObject([
    { message: expect.stringContaining(`Cannot read ${file}`), position: { file, line } },
  ]);
  expect(written('devfile.yaml')).toBe((await fit(stack, {})).text('devfile.yaml'));
});

test.each([
  [
    'nodejs',
    { 'package.json': '{"scripts": {"dev": 1, "start": null}, "dependencies": [], "main": {}, "packageManager": 3}' },
  ],
  ['nodejs', { 'package.json': '{"scripts": "x"}', 'angular.json': 'null' }],
  ['python', { 'pyproject.toml': 'project = 1\ntool = []', 'x.py': '' }],
  ['go', { 'go.mod': '\0\0\0' }],
])('%s passes over fields of the wrong type in %j', async (stack, files) => {
  expect((await fit(stack, files)).warned).toContain('Could not tell how the application starts');
});

const ODD = `it's $(echo x) "y" \`z\` ;#`;
const wordsOf = (line: string) =>
  execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { cwd: folderWith({}) })
    .toString()
    .split('\n');

test.each([
  ['go', { 'go.mod': 'module a', [`${ODD}/main.go`]: 'package main' }, 'build', `./${ODD}`],
  ['python', { [`${ODD}/manage.py`]: '' }, 'run', `${ODD}/manage.py`],
  ['nodejs', { ...packageJson({}, { main: `${ODD}.js` }), [`${ODD}.js`]: '' }, 'run', `${ODD}.js`],
  [
    'java-maven',
    { 'pom.xml': `<project><module>${ODD}</module></project>`, [`${ODD}/pom.xml`]: MAIN_CLASS },
    'install',
    ODD,
  ],
])("%s passes a file's name as one word", async (stack, files, id, word) => {
  const { lines, cmd } = await fit(stack, files);
  expect(wordsOf(lines[id])).toContain(word);
  expect(wordsOf(cmd)).not.toContain("it's");
});

test.each(['a\nRUN x', '{{name}}'])('a folder named %j, which no command can name, is passed over', async (folder) => {
  expect((await fit('go', { 'go.mod': 'module a', [`${folder}/main.go`]: 'package main' })).warned).toContain(
    'no `main`',
  );
});

test('a link that leads out of the project is not read', () => {
  const root = folderWith({ 'outside.json': '{}', 'app/real.json': '{}' });
  symlinkSync('../outside.json', join(root, 'app/out.json'));
  symlinkSync('real.json', join(root, 'app/in.json'));
  const project = projectIn(join(root, 'app'));
  expect([project.text('out.json'), project.text('in.json')]).toEqual([undefined, '{}']);
});

test.each([
  ['nodejs', 'install', 3000],
  ['python', 'install', 8080],
  ['go', 'build', 8080],
  ['java-maven', 'build', 8080],
])("the %s starter keeps its stack's command ids and port, and needs no volume", async (stack, build, port) => {
  const files = Object.fromEntries([...builtInStarter(`builtin:${stack}`)].map(([path, { bytes }]) => [path, bytes!]));
  const { devfile, warned, ...result } = await fit(stack, files);
  const groups = devfile.commands.filter((command) => (command.exec ?? command.composite).group).map(({ id }) => id);
  expect([groups, result.port, devfile.components.length, warned]).toEqual([
    [build, 'run', 'debug', 'test'],
    port,
    1,
    '',
  ]);
});

test("a port that the user asks for replaces the project's, also in the image", async () => {
  const { port, env, text } = await fit('nodejs', packageJson({ dev: 'vite' }), [9000]);
  expect([port, env.PORT]).toEqual([9000, '9000']);
  expect(text('Dockerfile')).toContain('PORT=9000');
});

test.each([
  ['nodejs', { 'server.js': 'app.listen(4000)' }, true],
  ['nodejs', { 'server.js': 'app.listen(4444)' }, false],
  ['nodejs', { 'server.js': 'app.listen(process.env.PORT || 4000)' }, false],
  ['nodejs', { 'server.js': '', Dockerfile: 'EXPOSE 4000' }, false],
  ['python', { 'app.py': 'HTTPServer(("", 4000), Handler)' }, true],
  ['python', { 'app.py': 'app = Flask(__name__)\napp.run(port=4000)' }, false],
  ['go', { 'main.go': 'package main\nhttp.ListenAndServe(":4000", nil)' }, true],
])('%s with %j and --port 4444 warns: %s', async (stack, files, warns) => {
  const { port, warned } = await fit(stack, files, [4444]);
  expect([port, warned.includes('sets port 4000')]).toEqual([4444, warns]);
});
