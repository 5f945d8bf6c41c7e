import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInStacks } from '../../../src/catalog/built-in.js';
import { bestStack, detectProject } from '../../../src/catalog/detect.js';
import { readIndexEntry } from '../../../src/catalog/index-format.js';
import { folderWith } from '../folder.js';

function detect(files: Record<string, string>) {
  const root = folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`folder/${name}`, text])));
  return detectProject(join(root, 'folder'));
}

const stacks = [
  ...[
    ['an-editor', 'JavaScript', 'Node.js'],
    ['java-springboot', 'Java', 'springboot'],
    ['java-quarkus', 'Java', 'Quarkus'],
    ['nodejs-react', 'TypeScript', 'React'],
    ['nodejs-nextjs', 'TypeScript', 'Next.js'],
    ['python-django', 'Python', 'Django'],
    ['dotnet80', '.NET', 'dotnet'],
    ['php-laravel', 'PHP', 'Laravel'],
  ].map(([name, language, projectType]) => readIndexEntry({ name, language, projectType })),
  ...builtInStacks(),
];
const springPom =
  '<parent><groupId>org.springframework.boot</groupId><artifactId>p</artifactId></parent><artifactId>shop</artifactId>';

test.each([
  [{ 'package.json': '{"name":"web"}', 'src/index.js': 'app.listen(4000)' }, 'nodejs', 'web', [4000]],
  [{ 'package.json': '{"dependencies":{"react":"1","next":"1"}}' }, 'nodejs-nextjs', 'folder', []],
  [{ 'package.json': '{"dependencies":{"vue":"1"}}', '.env': 'PORT=81\r\n' }, 'nodejs', 'folder', [81]],
  [
    {
      'pom.xml': springPom,
      'package.json': '{}',
      'src/main/resources/application.properties': 'server.port=${PORT:9090}',
    },
    'java-springboot',
    'shop',
    [9090],
  ],
  [{ 'pom.xml': '<artifactId>plain</artifactId>' }, 'java-maven', 'plain', []],
  [
    { 'go.mod': 'module example.test/team/api/v2\n', 'main.go': 'http.ListenAndServe(":7000", nil)' },
    'go',
    'api',
    [7000],
  ],
  [{ 'manage.py': '', Dockerfile: 'EXPOSE 8000' }, 'python-django', 'folder', [8000]],
  [{ 'app.py': 'app.run(port=5000)' }, 'python', 'folder', [5000]],
  [{ 'My.Api.csproj': '' }, 'dotnet80', 'my-api', []],
  [{ 'composer.json': '{"name":"acme/blog","require":{"laravel/framework":"1"}}' }, 'php-laravel', 'blog', []],
  [{ 'build.gradle': '' }, undefined, 'folder', []],
])('%j is for %s', (files, stack, name, ports) => {
  const detected = detect(files)!;
  expect([bestStack(stacks, detected)?.name, detected.name, detected.ports]).toEqual([stack, name, ports]);
});

test('a folder with no sources is of no kind', () => {
  expect(detect({ 'README.md': '' })).toBeUndefined();
});
