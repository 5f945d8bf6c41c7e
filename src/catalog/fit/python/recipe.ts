import { posix } from 'node:path';
import { findPort, PORT_IN_ENVIRONMENT, portAfter } from '../ports.js';
import { has, type ProjectFolder } from '../project.js';
import {
  ALL_BUT_DOCS,
  CACHE,
  cmdInstruction,
  DEBUG_ADDRESS,
  joinWords,
  pathWord,
  type Recipe,
  type Warning,
} from '../recipe.js';
import { type Application, findApplication } from './application.js';
import { bareInstaller, chooseInstaller, declares, readPyproject, requirementsInstaller } from './installers.js';
import { serverFor } from './servers.js';

const PORT_IN_SOURCE = portAfter(
  [
    /(?:\.run(?:_app)?|\bserve)\([^)]*\bport\s*=\s*/,
    /(?:(?:HTTP|TCP)Server\(\s*\(|\bmake_server\()\s*["'][\w.]*["'],\s*/,
    /\bapp(?:lication)?\.listen\(/,
    /^\s*port\s*=\s*(?=\d+ *(?:#.*)?$)/,
    /["']PORT["'],\s*["']?/,
  ],
  'im',
);
/** The path of site-packages has Python's version in it. With this link, `odo exec -- python3` finds the packages. */
const LINK_PACKAGES = '(cd "$VENV" && ln -sfn lib/python3*/site-packages packages)';
const LISTS_PACKAGES = "grep -qs '^[^#]' requirements.txt";
const ASSUMED: Application = { kind: 'script', file: 'app.py', root: '.', args: ['app.py'] };

function testArguments(project: ProjectFolder, { kind, file }: Application): string {
  if (declares(project, 'pytest')) return '-m pytest';
  return kind === 'django' ? `${pathWord(file)} test` : '-m unittest';
}

function ignoreRules(project: ProjectFolder): string[] {
  const environments = project.sources().filter((path) => /^[\w.-]+\/pyvenv\.cfg$/.test(path));
  return ['__pycache__', '.venv', ...environments.map((path) => `/${posix.dirname(path)}`)];
}

/** A server imports the module, so whatever its main block does besides starting a server is not done. */
function skippedMainBlock(project: ProjectFolder, application: Application): Warning[] {
  const block = /^if __name__ *==.*\n((?:[ \t].*\n?|\n)*)/m.exec(project.text(application.file) ?? '')?.[1] ?? '';
  const calls = block.replace(/#.*/g, '').match(/^\s*[\w.]+\(/gm) ?? [];
  if (!('module' in application) || calls.every((call) => /\b(run|print)\($/.test(call))) return [];
  return [
    {
      message: `The server imports ${application.file}, so the code under \`if __name__ == "__main__"\` does not run.`,
      hint: 'Move any set-up code out of that block.',
    },
  ];
}

/** Django allows `localhost` by itself only while the list is empty. A list that code builds is not judged. */
function refusedLocalhost(project: ProjectFolder, { kind }: Application): Warning[] {
  const file = project.sources().find((path) => posix.basename(path) === 'settings.py');
  if (kind !== 'django' || !file) return [];
  const code = project.text(file)?.replace(/#.*/g, '') ?? '';
  const hosts = /^ALLOWED_HOSTS *= *\[((?:\s*["'][\w.*-]+["']\s*,?)+)\s*\] *$/m.exec(code)?.[1];
  if (!hosts || /["'](\*|\.?localhost)["']/.test(hosts) || code.split('ALLOWED_HOSTS').length > 2) return [];
  return [
    {
      message: `ALLOWED_HOSTS in ${file} lacks "localhost", so Django will refuse the links that odo prints.`,
      hint: 'Add "localhost" to the list.',
    },
  ];
}

export function pythonRecipe(project: ProjectFolder): Recipe | undefined {
  const pyproject = readPyproject(project);
  const found = findApplication(project, pyproject);
  const declared = chooseInstaller(project, pyproject);
  if (!found && !declared && !project.sources().some((path) => path.endsWith('.py'))) return undefined;
  const application = found ?? ASSUMED;
  const server = serverFor(application);
  const hasPackages = !!declared || server.packages.length > 0;
  const installer = declared ?? (hasPackages ? bareInstaller() : requirementsInstaller(project));

  const installLines = (mode: 'dev' | 'production', needed: string[]): string[] => {
    const missing = needed.filter((name) => !declares(project, name));
    return [...installer.install(mode), ...(missing.length > 0 ? [joinWords(installer.add, ...missing)] : [])];
  };
  // A project that has no dependencies yet needs neither pip nor a virtual environment.
  const python = hasPackages ? '"$VENV/bin/python"' : 'python3';
  const installDebugger = hasPackages
    ? `${installer.add} debugpy`
    : 'python3 -m pip install --disable-pip-version-check --target .packages debugpy';
  const roots = /^[\w./-]+$/.test(application.root) && application.root !== '.' ? [application.root] : [];
  const searchPath = (venv: string): string =>
    [`${venv}/packages`, ...(hasPackages ? [] : ['.packages']), ...roots].join(':');
  const venv = hasPackages ? `${CACHE}/venv` : '.venv';
  const start = (args: string): string => joinWords('exec', server.env && `env ${server.env}`, python, args);
  const imageInstall = hasPackages
    ? installLines('production', server.productionPackages).map((line) => `RUN ${line}`)
    : [`RUN if ${LISTS_PACKAGES}; then python3 -m pip install --target .packages -r requirements.txt; fi`];

  const what = 'name' in application ? `\`${application.name}\` from ${application.file}` : application.file;
  const how = server.reloader
    ? `Serves ${what} with ${server.reloader}, which applies your edits itself.`
    : `Runs ${what}, and restarts it after each edit.`;
  return {
    reasons: [...(declared ? [`Installs with ${declared.reason}.`] : []), ...(found ? [how] : [])],
    warnings: [...skippedMainBlock(project, application), ...refusedLocalhost(project, application)],
    assumedStart: found
      ? undefined
      : { why: 'there is no manage.py, application object or main script', commandLine: 'python3 app.py' },
    install: {
      commandLine: [
        ...(hasPackages ? [] : [`${LISTS_PACKAGES} || exit 0`]),
        'set -e; unset PYTHONPATH',
        ...installLines('dev', server.packages),
        LINK_PACKAGES,
      ].join('\n'),
      whenChanged: installer.files,
    },
    run: {
      commandLine: start(server.dev),
      restartOn: server.reloader ? ['.env', '.flaskenv'].slice(0, server.env ? 2 : 1) : ALL_BUT_DOCS,
      reloadsItself: !!server.reloader,
    },
    debug: {
      commandLine: [
        `${python} -c 'import debugpy' 2>/dev/null || ${installDebugger} || exit`,
        start(`-m debugpy --listen "${DEBUG_ADDRESS}" ${server.debug}`),
      ].join('\n'),
      restartOn: ALL_BUT_DOCS,
    },
    test: `${python} ${testArguments(project, application)}`,
    statedPort: findPort(project, [
      ...[application.file, 'main.py', 'app.py', 'run.py', 'server.py'].map((file) => [file, PORT_IN_SOURCE] as const),
      ['.flaskenv', /^FLASK_RUN_PORT=["']?(\d+)/m],
      ...PORT_IN_ENVIRONMENT,
    ]),
    env: { VENV: venv, PYTHONPATH: searchPath(venv), ...(hasPackages && { XDG_CACHE_HOME: CACHE }) },
    syncBack: [
      ...installer.writes.map((file) => `/${file}`),
      ...(application.kind === 'django' ? ['**/migrations/*.py'] : []),
      ...(has(project, 'alembic.ini') || has(project, 'migrations/alembic.ini') ? ['**/versions/*.py'] : []),
    ],
    ignore: ignoreRules(project),
    dockerfile: (image, port) => [
      `FROM ${image}`,
      'WORKDIR /opt/app-root/src',
      'COPY --chown=1001:0 . .',
      'ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 VENV=/opt/app-root/src/.venv',
      ...imageInstall,
      `ENV PORT=${port} PYTHONPATH=${[hasPackages ? '.' : '.packages', ...roots].join(':')}`,
      'USER 1001',
      cmdInstruction(`${python} ${server.production}`),
    ],
  };
}
