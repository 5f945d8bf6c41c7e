import { posix } from 'node:path';
import { isRecord, valueAt } from '../../../base/data.js';
import type { ProjectFolder } from '../project.js';

interface Found {
  file: string;
  /** The folder that must be on `PYTHONPATH`; `.` for the project's own. */
  root: string;
}

/** An application object, or a function without required arguments that returns one. */
export interface WebApplication extends Found {
  kind: 'flask' | 'asgi' | 'wsgi';
  framework: string;
  module: string;
  name: string;
  isFactory: boolean;
}

export type Application =
  | WebApplication
  | (Found & { kind: 'django'; wsgiModule?: string })
  | (Found & { kind: 'streamlit' })
  /** `python` is started with these arguments. */
  | (Found & { kind: 'script'; args: string[] });

/** By the class of the application object. Each name in lower case is that of its package. */
const FRAMEWORKS: Record<string, WebApplication['kind']> = {
  Flask: 'flask',
  APIFlask: 'flask',
  FastAPI: 'asgi',
  Starlette: 'asgi',
  Litestar: 'asgi',
  Quart: 'asgi',
  Sanic: 'asgi',
  Bottle: 'wsgi',
};
const CONSTRUCTOR = new RegExp(`(?:=|\\breturn) *(?:\\w+\\.)?(${Object.keys(FRAMEWORKS).join('|')})\\(`);
const ENTRY_NAMES = ['main', 'app', 'wsgi', 'asgi', 'server', 'run', 'application', 'api'];
const NOT_APPLICATION = /(^|\/)((tests?|examples?|docs|migrations|scripts)\/|test_[^/]*$|conftest\.py$)|_test\.py$/;
const IDENTIFIER = /^[A-Za-z_]\w*$/;
const MAX_FILES_READ = 2000;

/** The folder above the file's top package. A package needs no `__init__.py` if the file imports from it. */
function importRoot(project: ProjectFolder, file: string): string {
  const text = project.text(file) ?? '';
  let root = posix.dirname(file);
  const isPackage = (folder: string): boolean => {
    const name = posix.basename(folder);
    if (!IDENTIFIER.test(name)) return false;
    const importsIt = new RegExp(`^\\s*(from|import) ${name}[. ]`, 'm').test(text);
    const isRelative = folder === posix.dirname(file) && /^\s*from \./m.test(text);
    return importsIt || isRelative || project.sources().includes(`${folder}/__init__.py`);
  };
  while (isPackage(root)) root = posix.dirname(root);
  return root;
}

function moduleOf(file: string, root: string): string {
  return posix
    .relative(root, file)
    .replace(/(\/__init__)?\.py$/, '')
    .replaceAll('/', '.');
}

/** The top-level functions that make an application, with the class that each uses. */
function factoriesIn(text: string): { name: string; framework: string; needsArguments: boolean }[] {
  return text.split(/^(?=def |class |if |\w+ *=)/m).flatMap((block) => {
    const [, name, parameters = ''] = /^def (\w+)\(([^]*?)\)(?: *->.*)?:/.exec(block) ?? [];
    const framework = CONSTRUCTOR.exec(block)?.[1];
    const first = parameters.replace(/\[.*\]/g, '').split(',')[0]!;
    return name && framework ? [{ name, framework, needsArguments: /^\s*\w[^=]*$/.test(first) }] : [];
  });
}

function webApplication(project: ProjectFolder, files: string[]): WebApplication | undefined {
  const texts = files.map((file) => ({ file, text: project.text(file) ?? '' }));
  const factories = texts.flatMap(({ file, text }) => factoriesIn(text).map((factory) => ({ file, ...factory })));
  const objects = texts.flatMap(({ file, text }) =>
    [...text.matchAll(/^(\w+)(?: *: *[\w.]+)? *= *(?:\w+\.)?(\w+)\(/gm)].flatMap(([, name, callee]) => {
      const framework = Object.hasOwn(FRAMEWORKS, callee!)
        ? callee
        : factories.find((factory) => factory.name === callee)?.framework;
      return framework ? [{ file, name: name!, framework, isFactory: false }] : [];
    }),
  );
  const callable = factories.filter(({ needsArguments }) => !needsArguments);
  const candidates = [...objects, ...callable.map((factory) => ({ ...factory, isFactory: true }))];
  // A file may hold several, when the one named `app` mounts the others.
  const inFile = candidates.filter(({ file }) => file === candidates[0]?.file);
  const chosen = inFile.find(({ name }) => name === 'app') ?? inFile[0];
  if (!chosen) return undefined;
  const { file, name, framework, isFactory } = chosen;
  const root = importRoot(project, file);
  return { kind: FRAMEWORKS[framework]!, framework, file, root, module: moduleOf(file, root), name, isFactory };
}

function django(project: ProjectFolder, files: string[]): Application | undefined {
  const file = files.find((path) => posix.basename(path) === 'manage.py' && !/flask/i.test(project.text(path) ?? ''));
  if (!file) return undefined;
  const root = posix.dirname(file);
  const wsgi = files.find((path) => posix.basename(path) === 'wsgi.py' && !posix.relative(root, path).startsWith('..'));
  return { kind: 'django', file, root, wsgiModule: wsgi && moduleOf(wsgi, root) };
}

/** The project's only console script, called as its installed wrapper would. */
function consoleScript(project: ProjectFolder, pyproject: unknown): Application | undefined {
  const scripts = valueAt(pyproject, ['project', 'scripts']) ?? valueAt(pyproject, ['tool', 'poetry', 'scripts']);
  const [target, other] = Object.values(isRecord(scripts) ? scripts : {});
  const [, module, name] = /^([\w.]+):(\w+)$/.exec(typeof target === 'string' ? target : '') ?? [];
  if (!module || other) return undefined;
  const root = project.sources().some((path) => path.startsWith(`src/${module.split('.')[0]}`)) ? 'src' : '.';
  return { kind: 'script', file: 'pyproject.toml', root, args: ['-c', `from ${module} import ${name}; ${name}()`] };
}

function script(project: ProjectFolder, files: string[], pyproject: unknown): Application | undefined {
  const isRunnable = (path: string): boolean => /^if __name__ *==/m.test(project.text(path) ?? '');
  const usual = files.find((path) => /^(src\/)?(main|app|server|run)\.py$/.test(path));
  const file = usual ?? files.find((path) => path.endsWith('/__main__.py'));
  if (!file) {
    const [only, other] = files.filter((path) => !path.includes('/') && path !== 'setup.py' && isRunnable(path));
    const single: Application | undefined =
      only && !other ? { kind: 'script', file: only, root: '.', args: [`./${only}`] } : undefined;
    return consoleScript(project, pyproject) ?? single;
  }
  if (usual) return { kind: 'script', file, root: '.', args: [file] };
  const root = importRoot(project, file);
  return { kind: 'script', file, root, args: ['-m', moduleOf(file, root).replace(/\.__main__$/, '')] };
}

/** Finds what to start by reading the sources as text. None of them is imported. */
export function findApplication(project: ProjectFolder, pyproject: unknown): Application | undefined {
  const rank = (path: string): number => {
    const index = ENTRY_NAMES.indexOf(posix.basename(path, '.py'));
    return path.split('/').length * 100 + (index < 0 ? 99 : index);
  };
  const files = project
    .sources()
    .filter((path) => path.endsWith('.py') && !NOT_APPLICATION.test(path))
    .slice(0, MAX_FILES_READ)
    .sort((a, b) => rank(a) - rank(b));
  const served = django(project, files) ?? webApplication(project, files);
  if (served) return served;
  const streamlit = files.find((path) => /^import streamlit\b/m.test(project.text(path) ?? ''));
  return streamlit ? { kind: 'streamlit', file: streamlit, root: '.' } : script(project, files, pyproject);
}
