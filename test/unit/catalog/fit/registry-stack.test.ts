import { expect, test } from 'vitest';
import { builtInStacks } from '../../../../src/catalog/built-in.js';
import { detectProject } from '../../../../src/catalog/detect.js';
import { projectIn } from '../../../../src/catalog/fit/project.js';
import { fitRegistryStack } from '../../../../src/catalog/fit/registry-stack.js';
import { reloadingServer } from '../../../../src/catalog/fit/reloading.js';
import { readIndexEntry } from '../../../../src/catalog/index-format.js';
import { stackFor } from '../../../../src/load/catalog/suggest-stack.js';
import { folderWith } from '../../folder.js';
import { packageJson } from './fit.js';

const SCRIPTS = { dev: 'run-p css web', web: 'vite', start: 'node server.js', loop: 'npm run loop' };

test.each([
  ['npm run dev', 'Vite'],
  ['npm install && yarn web --host', 'Vite'],
  ['sh -c "pnpm run web"', 'Vite'],
  ['npx nodemon server.js', 'nodemon'],
  ['. .venv/bin/activate && python3 src/manage.py runserver 0.0.0.0:8000', 'Django'],
  ['FLASK_DEBUG=1 python -m flask run', 'Flask'],
  ['flask --app shop run --debug', 'Flask'],
  ['uv run uvicorn main:app --reload', 'Uvicorn'],
  ['./mvnw quarkus:dev', 'Quarkus'],
  ['sh ./mvnw quarkus:dev', 'Quarkus'],
  ['npm start', undefined],
  ['npm run loop', undefined],
  ['vite build && vite preview', undefined],
  ['next start', undefined],
  ['node --watch server.js', undefined],
  ['# vite\necho "use nodemon"', undefined],
  ['python manage.py runserver --noreload', undefined],
  ['flask run', undefined],
  ['uvicorn main:app --reload-dir x', undefined],
  ['mvn spring-boot:run', undefined],
])('behind `%s` is %s', (line, name) => {
  expect(reloadingServer(line, projectIn(folderWith(packageJson(SCRIPTS))))?.name).toBe(name);
});

const LISTENS = { ...packageJson({}), 'server.js': 'app.listen(4000)' };

test.each([
  ['npm start', 'JavaScript', LISTENS, 4000],
  ['npm run dev', 'JavaScript', packageJson({ dev: 'vite' }), 5173],
  ['npm start', 'JavaScript', packageJson({ dev: 'vite', start: 'node x' }), undefined],
  ['npm run dev -- --port 3000', 'JavaScript', packageJson({ dev: 'vite --port 4000' }), undefined],
  ['npm start', 'Go', LISTENS, undefined],
])('a stack that runs `%s` for %s, in %j, gets the port %s', (commandLine, language, files, port) => {
  const folder = folderWith(files);
  const devfile = {
    schemaVersion: '2.2.0',
    components: [{ name: 'a', container: { image: 'x', endpoints: [{ name: 'http', targetPort: 3000 }] } }],
    commands: [{ id: 'run', exec: { component: 'a', commandLine, group: { kind: 'run' as const } } }],
  };
  const origin = { stack: readIndexEntry({ name: 'x', language }), devfile, files: new Map() };
  expect(fitRegistryStack(origin, projectIn(folder), detectProject(folder)).port).toBe(port);
});

test.each([
  ['https://registry.devfile.io', { dev: 'next dev' }, 'nodejs'],
  ['https://registry.devfile.io', {}, 'nodejs-nextjs'],
  ['https://stacks.example.test', { dev: 'next dev' }, 'nodejs-nextjs'],
])('beside the Next.js stack of %s, the scripts %j get %s', (url, scripts, name) => {
  const entry = readIndexEntry({ name: 'nodejs-nextjs', language: 'TypeScript', projectType: 'Next.js' });
  const theirs = { ...entry, registry: { name: 'theirs', url, secure: false }, files: async () => new Map() };
  const detected = detectProject(folderWith(packageJson(scripts, { dependencies: { next: '16' } })))!;
  expect(stackFor([...builtInStacks(), theirs], detected)?.name).toBe(name);
});
