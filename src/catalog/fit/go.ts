import { posix } from 'node:path';
import { findPort, PORT_IN_ENVIRONMENT, portAfter } from './ports.js';
import { has, type ProjectFolder } from './project.js';
import {
  ALL_BUT_DOCS,
  CACHE,
  DEBUG_ADDRESS,
  joinWords,
  type Recipe,
  type StatedPort,
  type Warning,
  word,
} from './recipe.js';

const PORT_IN_LISTENER = portAfter([
  /(?:ListenAndServe|Run|Start|Listen)\((?:"tcp", *)?"[\w.]*:(?=\d+")/,
  /\bServer\{[^{}]*?\bAddr:\s*"[\w.]*:(?=\d+")/,
]);
/** An address that names a host may be a client's, such as that of a database, so it needs a server's name. */
const PORT_IN_SETTING = portAfter(
  [
    /\b(?:default|listen|http|server)?(?:port|addr|address)\s*(?::?=|:)\s*"(?:0\.0\.0\.0)?:(?=\d+")/,
    /\b(?:listen|http|server)(?:addr|address)\s*:?=\s*"[\w.]+:(?=\d+")/,
    /\b(?:default|listen|http|server)?port\s*:?=\s*"?(?=\d{4,}\b)/,
    /"(?:http-)?(?:port|addr|listen)",\s*(?:"(?:[\w.]*:)?(?=\d+")|(?=\d+[,)]))/,
  ],
  'i',
);
const SERVES = /ListenAndServe|net\.Listen\(|\.(Run|Start|Listen)\("[\w.]*:|"net\/http"/;
const SERVER_NAME = /(^|[/_-])(api|server|web|app|serve|service|http)$/;
const NEEDS_CGO = /mattn\/go-sqlite3|gorm\.io\/driver\/sqlite|confluent-kafka-go/;
/** Folders that a program usually reads as it runs. */
const ASSET_FOLDERS = ['templates', 'static', 'public', 'views', 'assets', 'migrations', 'config', 'configs'];

/** The Go files of each `main` package, by its folder, with the likeliest server first. */
function mainPackages(project: ProjectFolder, module: string): [folder: string, files: string[]][] {
  const sources = project.sources();
  const otherModules = sources.filter((path) => path.endsWith('/go.mod')).map((path) => path.slice(0, -6));
  const packages = new Map<string, string[]>();
  for (const path of sources) {
    if (!/(?<!_test)\.go$/.test(path) || /(^|\/)_/.test(path)) continue;
    if (!has(project, 'go.work') && otherModules.some((folder) => path.startsWith(folder))) continue;
    const text = project.text(path) ?? '';
    if (!/^package main\b/m.test(text) || /^\/\/ ?(go:|\+)build (ignore|tools|mage)\b/m.test(text)) continue;
    packages.set(posix.dirname(path), [...(packages.get(posix.dirname(path)) ?? []), path]);
  }
  const rank = ([folder, files]: [string, string[]]): number =>
    Number(files.some((file) => SERVES.test(project.text(file)!))) * 2 +
    Number(folder === '.' || SERVER_NAME.test(folder) || module.endsWith(`/${posix.basename(folder)}`)) * 3 -
    Number(/(^|\/)(examples?|tools|hack|scripts|tests?)(\/|$)/.test(folder)) * 6;
  return [...packages].sort((a, b) => rank(b) - rank(a));
}

function statedPort(project: ProjectFolder, mainFiles: string[]): StatedPort | undefined {
  const inMain = findPort(project, [
    ...[PORT_IN_LISTENER, PORT_IN_SETTING].flatMap((pattern) => mainFiles.map((file) => [file, pattern] as const)),
    ...PORT_IN_ENVIRONMENT,
  ]);
  if (inMain) return inMain;
  const libraries = project
    .sources()
    .filter((path) => /(?<!_test)\.go$/.test(path) && !/^package main\b/m.test(project.text(path) ?? ''));
  // Beside a server that reads $PORT, a fixed address is that of a second one, such as for metrics.
  if ([...mainFiles, ...libraries].some((file) => project.text(file)?.includes('"PORT"'))) return undefined;
  return findPort(
    project,
    libraries.map((file) => [file, PORT_IN_LISTENER]),
  );
}

function dockerfile(project: ProjectFolder, target: string, needsCgo: boolean): Recipe['dockerfile'] {
  const assets = ASSET_FOLDERS.filter((folder) =>
    project.sources().some((path) => path.startsWith(`${folder}/`) && !path.endsWith('.go')),
  );
  const build = `go build -buildvcs=false -o /tmp/app ${target}`;
  return (image, port) => [
    `FROM ${image}${needsCgo ? '' : ' AS build'}`,
    'WORKDIR /opt/app-root/src',
    'COPY --chown=1001:0 . .',
    ...(needsCgo
      ? [`RUN ${build}`]
      : [
          `RUN CGO_ENABLED=0 ${build}`,
          '',
          '# Add the CA certificates here if the program calls https services.',
          'FROM scratch',
          'COPY --from=build /tmp/app /app',
          ...assets.map((folder) => `COPY --from=build /opt/app-root/src/${folder} /${folder}`),
        ]),
    `ENV PORT=${port}`,
    'USER 1001',
    `CMD ["${needsCgo ? '/tmp/app' : '/app'}"]`,
  ];
}

export function goRecipe(project: ProjectFolder): Recipe | undefined {
  const goMod = project.text('go.mod');
  const module = /^module\s+"?([^\s"]+)/m.exec(goMod ?? '')?.[1] ?? '';
  const [main, ...others] = mainPackages(project, module);
  if (goMod === undefined && !main) return undefined;
  const [folder = '.', files = []] = main ?? [];
  const path = folder === '.' ? '.' : `./${folder}`;
  const isModule = goMod !== undefined || has(project, 'go.work');
  // Outside a module, Go builds files but not folders.
  const target = isModule ? word(path) : `${word(path)}/*.go`;
  const isVendored = has(project, 'vendor/modules.txt');
  // -mod=mod adds what go.sum lacks. Go refuses it in a workspace, and would pass over a vendor folder.
  const updatesSums = goMod !== undefined && !isVendored && !has(project, 'go.work');
  // Only the project's own packages are built for the debugger, so both modes share one build and its cache.
  const flags = joinWords('-buildvcs=false', updatesSums && '-mod=mod', `-gcflags='${isModule ? './...=' : ''}-N -l'`);
  const restartOn = ['go.mod'];

  const warnings: Warning[] = [];
  if (goMod !== undefined && !module) {
    warnings.push({ message: 'go.mod has no `module` line, so Go will not build it.', hint: 'Correct go.mod.' });
  }
  if (others.length > 0) {
    warnings.push({
      message: `The module has ${others.length + 1} programs. The devfile runs ${path}, not ${others
        .slice(0, 5)
        .map(([each]) => each)
        .join(', ')}.`,
      hint: 'To run another, change the `go build` line in devfile.yaml and in the Dockerfile.',
    });
  }
  return {
    reasons: main
      ? [`Builds and restarts the main package in ${folder === '.' ? 'this folder' : folder} after each edit.`]
      : [],
    warnings,
    assumedStart: main ? undefined : { why: 'the module has no `main` package', commandLine: 'go build .' },
    compile: {
      commandLine: `go build ${flags} -o .bin/app ${target}`,
      // Any file can be embedded in the program.
      whenChanged: [...ALL_BUT_DOCS, '!*_test.go'],
    },
    run: { commandLine: 'exec .bin/app', restartOn },
    debug: {
      commandLine: `exec dlv exec .bin/app --headless --continue --accept-multiclient --only-same-user=false --listen "${DEBUG_ADDRESS}"`,
      restartOn,
    },
    test: 'go test ./...',
    statedPort: statedPort(project, files),
    // Go makes its module cache read-only, which would keep `local` from deleting the volume.
    env: /^require\b/m.test(goMod ?? '')
      ? { GOMODCACHE: `${CACHE}/mod`, GOCACHE: `${CACHE}/build`, GOFLAGS: '-modcacherw' }
      : {},
    syncBack: ['/go.mod', '/go.sum'],
    ignore: ['.bin'],
    dockerfile: dockerfile(project, target, NEEDS_CGO.test(goMod ?? '')),
  };
}
