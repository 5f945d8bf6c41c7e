/** Chooses what of a stage's RUN steps has to run again in the container after an edit. */
import { posix } from 'node:path';
import { programsIn } from '../../catalog/fit/programs.js';
import { word } from '../../catalog/fit/recipe.js';
import type { BuildLine } from '../commands.js';
import { joinStatements, type Statement, statementsOf } from '../shell-script.js';
import type { ContextFiles } from './paths.js';
import { localAt, pathOf } from './placements.js';
import { type Purpose, purposeOf } from './purpose.js';
import type { Sources } from './sources.js';
import { isRun, type Run, type Stage } from './stage.js';

export interface Step extends BuildLine {
  run?: Run;
  workingDir: string;
}

/** A devfile is shared between machines, so the container tells its own architecture. */
const PLATFORM_VALUES: Record<string, string> = {
  OS: 'linux',
  ARCH: "$(uname -m | sed 's/x86_64/amd64/; s/aarch64/arm64/')",
};

function purposesOf({ script }: Run): Purpose[] {
  return statementsOf(script).map(({ text }) => purposeOf(text));
}

/** Takes out of a command what only a release needs, and what would make each save slow. */
function forEachSave(text: string): string {
  if (/\bgo build\b/.test(text)) {
    // Without these, Go builds for the machine that it runs on, and uses its cache.
    return text.replace(/\bGO(OS|ARCH|ARM)="?\$\{?TARGET[^\s"]*"? +/g, '').replace(/(?<=\bgo build\b.*) +-a(?= )/s, '');
  }
  if (/\bmvnw? /.test(text) && !/skipTests|test\.skip/.test(text)) {
    return text.replace(/(?<=\bmvnw? [^;&|]*?)(?<=\s)(package|install|verify)(?=\s|$)/, '$& -DskipTests');
  }
  return text.replace(/(?<=\bgradlew? (\S+ )*)build(?=\s|$)(?!.*-x test)/, 'build -x test');
}

/** The statements that are wanted, each with those before it that prepare the shell. */
function select({ script }: Run, isWanted: (statement: string) => boolean): Statement[] {
  const statements = statementsOf(script);
  const last = statements.findLastIndex(({ text }) => isWanted(text));
  return statements.slice(0, last + 1).filter(({ text }) => isWanted(text) || purposeOf(text) === 'state');
}

function stepOf(run: Run, statements: Statement[]): Step[] {
  if (statements.length === 0) return [];
  const script = joinStatements(statements.map((each) => ({ ...each, text: forEachSave(each.text) })));
  const isPlatform = (name: string): boolean => /^(TARGET|BUILD)(OS|ARCH|PLATFORM)$/.test(name);
  const platform = [...new Set(script.match(/(?<=\$\{?)(TARGET|BUILD)(OS|ARCH)\b/g))].map(
    (name) => `${name}=${PLATFORM_VALUES[name.replace(/^(TARGET|BUILD)/, '')]}\n`,
  );
  const env = [...run.args].filter(([name]) => !isPlatform(name)).map(([name, value]) => ({ name, value }));
  const line = platform.join('') + script;
  const isOtherShell = run.shell.length > 0 && !/^(\/bin\/)?sh -c$/.test(run.shell.join(' '));
  const commandLine = isOtherShell ? [...run.shell, line].map(word).join(' ') : line;
  return [{ run, workingDir: run.workdir, env: env.length > 0 ? env : undefined, commandLine }];
}

/** The project's files that a statement such as `chmod +x bin/start` changes. */
function filesFixedBy(statement: string, run: Run, { placements }: Sources, files: ContextFiles): string[] {
  const [program] = programsIn(statement);
  if (purposeOf(statement) !== 'fix' || !program) return [];
  const operands = program.args.filter((arg) => !arg.startsWith('-'));
  const isAboutExecuting = /^[ugoa]*[+=]\w*x|^0?[57]\d\d$/.test(operands[0] ?? '');
  if (program.name === 'chmod' && !isAboutExecuting) return [];
  const locals = operands.flatMap((operand) => localAt(placements, posix.resolve(run.workdir, operand)) ?? []);
  const isFile = (path: string): boolean => !files.isFolder(path);
  return locals.filter((local) => files.matching(local).some(isFile));
}

/** A sync brings each file as the project has it, so these run again for the files that they changed. */
export function fixSteps(stage: Stage, sources: Sources, files: ContextFiles): Step[] {
  const fromModes = sources.placements.flatMap(({ copy: { mode }, local, path, isFolder }) =>
    mode && !isFolder && /x|^0?[57]\d\d$/.test(mode)
      ? { workingDir: sources.root, commandLine: `chmod ${word(mode)} ${word(path)}`, whenChanged: [`/${local}`] }
      : [],
  );
  const copies = sources.duplicates.map(({ local, path }) => ({
    workingDir: sources.root,
    commandLine: `cp -f ${word(pathOf(sources.placements, local)!)} ${word(path)}`,
    whenChanged: [local, localAt(sources.placements, path) ?? local].map((each) => `/${each}`),
  }));
  const fromRuns = stage.steps.filter(isRun).flatMap((run) =>
    statementsOf(run.script).flatMap((statement) => {
      const whenChanged = filesFixedBy(statement.text, run, sources, files).map((local) => `/${local}`);
      const steps = whenChanged.length > 0 ? stepOf(run, [statement]) : [];
      return steps.map((step) => ({ ...step, env: undefined, whenChanged }));
    }),
  );
  const all: Step[] = [...copies, ...fromModes, ...fromRuns];
  return [...new Map(all.map((step) => [`${step.workingDir} ${step.commandLine}`, step])).values()];
}

/** @param isNeedless tells a statement whose output the run command does not use */
export function buildSteps({ runs }: Sources, isNeedless: (statement: string) => boolean = () => false): Step[] {
  const publishes = runs.some(({ script }) => /\bdotnet publish\b(?!.*--no-build)/.test(script));
  const isWanted = (text: string): boolean =>
    purposeOf(text) === 'build' && !isNeedless(text) && !(publishes && text.startsWith('dotnet build'));
  return runs.flatMap((run) => stepOf(run, select(run, isWanted)));
}

/** Installs the packages again that a build needs, if the stage removed them after its own build. */
export function reinstallSteps(stage: Stage): Step[] {
  const runs = stage.steps.filter(isRun);
  const installs = (text: string): boolean => purposeOf(text) === 'install' && !/ (-g|--global|global) /.test(text);
  const isNode = (text: string): boolean => /\b(npm|pnpm|yarn|bun)\b/.test(text) && !text.includes('corepack');
  const lastPrune = runs.findLastIndex((run) => purposesOf(run).includes('prune'));
  const steps = runs.slice(0, lastPrune + 1).flatMap((run) =>
    stepOf(
      run,
      select(run, (text) => installs(text) && isNode(text)),
    ),
  );
  const env = [{ name: 'NODE_ENV', value: 'development' }];
  return steps.slice(-1).map((step) => ({ ...step, env, whenChanged: ['package.json'] }));
}
