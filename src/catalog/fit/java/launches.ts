import { posix } from 'node:path';
import type { ProjectFolder } from '../project.js';
import { type BuildStep, DEBUG_ADDRESS, joinWords, pathWord, type Recipe } from '../recipe.js';
import { type JavaApplication, settingsFiles, sourcesUnder } from './application.js';
import type { Pom } from './pom.js';

export interface MavenProject {
  project: ProjectFolder;
  poms: Pom[];
  application: JavaApplication;
  /** The command, with the flags that select the application's module. */
  maven: string;
  /** Whether there is anything for Maven to download. */
  hasPackages: boolean;
}

export type JavaCommands = Pick<Recipe, 'reasons' | 'install' | 'compile' | 'run' | 'debug'>;

const POMS = ['pom.xml'];
const JDWP = `"-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=${DEBUG_ADDRESS}"`;
/** A JVM that is restarted often starts sooner without its optimising compiler. */
const QUICK_START = '-XX:TieredStopAtLevel=1';
/** These plug-ins do nothing before the sources have been compiled, unless they are configured to. */
const LATE_PLUGIN =
  /^(maven-(compiler|surefire|failsafe|jar|shade|assembly|install|deploy|site|source|javadoc|clean)-plugin|(spring-boot|exec|jacoco|jib|native)-maven-plugin)$/;
const CHANGES_COMPILING =
  /<(annotationProcessorPaths|compilerArgs?|compilerArgument|sourceDirectory|resources|phase>(generate|process|compile)[\w-]*<\/phase)>|build-info|enable-?[Pp]review/;

const TRIGGER = '.reloadtrigger';
/** DevTools restarts when the trigger file changes, so it can poll often without seeing half-written classes. */
const DEVTOOLS_FLAGS = [`trigger-file=${TRIGGER}`, 'poll-interval=100ms', 'quiet-period=20ms']
  .map((setting) => `-Dspring.devtools.restart.${setting}`)
  .join(' ');

export const inModule = ({ folder }: Pom, path: string): string => pathWord(posix.join(folder, path));

/** Whether javac alone gives the classes that Maven would, which saves Maven's start on every edit. */
export function javacSuffices({ project, poms, application: { pom } }: MavenProject): boolean {
  const isFiltered = settingsFiles(pom).some((file) => /@[\w.-]+@/.test(project.text(file) ?? ''));
  const isUnusual = (path: string): boolean => /\.(kt|groovy|scala)$|\/module-info\.java$/.test(path);
  return (
    poms.length === 1 &&
    [undefined, 'spring-boot-starter-parent'].includes(pom.parent) &&
    pom.plugins.every((plugin) => LATE_PLUGIN.test(plugin)) &&
    !CHANGES_COMPILING.test(pom.xml) &&
    !isFiltered &&
    !sourcesUnder(project, 'src/main').some(isUnusual)
  );
}

export function javacLine(classPath: string, ...flags: string[]): string {
  const javac = joinWords('javac', ...flags, '-g -parameters -encoding UTF-8 -sourcepath src/main/java', classPath);
  return `find src/main/java -name '*.java' -exec ${javac} -d target/classes {} +`;
}

/** Writes the paths of the dependencies to `target/classpath`. */
function resolveStep({ poms, application: { pom }, maven, hasPackages }: MavenProject): BuildStep {
  // Maven finds a sibling module's classes only if the same run has compiled them.
  const list = (scope: string, file: string): string =>
    joinWords(
      maven,
      '-q',
      poms.length > 1 && 'compile',
      `dependency:build-classpath -DincludeScope=${scope} -Dmdep.outputFile=${file}`,
    );
  const lines = [list('runtime', 'target/classpath')];
  if (/<scope>\s*provided/.test(pom.xml)) {
    const provided = inModule(pom, 'target/provided');
    lines.push(
      list('provided', 'target/provided'),
      `printf ':%s' "$(cat ${provided})" >>${inModule(pom, 'target/classpath')}`,
    );
  }
  const commandLine = hasPackages
    ? lines.join(' &&\n')
    : `mkdir -p target && : >target/classpath\nif grep -q '<dependency>' pom.xml; then ${lines[0]}; fi`;
  return { commandLine, whenChanged: POMS };
}

function compileStep(maven: MavenProject, withDevtools: boolean): BuildStep {
  const { pom } = maven.application;
  const classes = inModule(pom, 'target/classes');
  // Old classes go first, so that a deleted or renamed source leaves nothing behind.
  const clear = `mkdir -p ${classes} && rm -rf ${classes}/*`;
  const trigger = withDevtools ? [`touch ${classes}/${TRIGGER}`] : [];
  const step = (compile: string, sources: string[]): BuildStep => ({
    commandLine: [clear, compile, ...trigger].join(' &&\n'),
    whenChanged: [...POMS, ...sources],
    keepsServer: withDevtools,
  });
  if (!javacSuffices(maven)) return step(`${maven.maven} -q compile`, ['**/src/main/**']);
  // With DevTools, pages are read from the sources on each request. Any other resource needs a restart.
  const resources = ['/src/main/resources/*', '!/src/main/resources/static/', '!/src/main/resources/templates/'];
  const javac = javacLine('-cp "$(cat target/classpath)"', `-J${QUICK_START}`);
  return step(javac, ['/src/main/java/**', ...(withDevtools ? resources : [])]);
}

/** Runs the main class from the class folder, as an IDE does. No jar is built, so none can be stale. */
export function classPathLaunch(maven: MavenProject, mainClass: string): JavaCommands {
  const { pom, framework } = maven.application;
  const isSpring = framework === 'Spring Boot';
  const declared = [pom, maven.poms[0]!].flatMap(({ dependencies }) => dependencies);
  const withDevtools = isSpring && declared.includes('spring-boot-devtools');
  const withJavac = javacSuffices(maven);
  const classPath = `${withJavac ? 'src/main/resources:' : ''}${inModule(pom, 'target/classes')}:"$(cat ${inModule(pom, 'target/classpath')})"`;
  const server = (...flags: string[]): Recipe['run'] => ({
    commandLine: joinWords(
      'exec java',
      QUICK_START,
      ...flags,
      isSpring && '-Dserver.port="$PORT"',
      withDevtools && DEVTOOLS_FLAGS,
      `-cp ${classPath} ${mainClass}`,
    ),
    restartOn: [...POMS, ...(withJavac && !withDevtools ? ['/src/main/resources/**'] : [])],
    reloadsItself: withDevtools,
  });
  const restart = withDevtools ? 'Spring Boot DevTools restarts it in the same JVM' : 'it is restarted';
  return {
    reasons: [
      `Runs ${mainClass}. After an edit, ${withJavac ? 'javac' : 'Maven'} compiles it and ${restart}.`,
      ...(isSpring && !withDevtools
        ? ['With spring-boot-devtools in the pom, `odo create` would set up faster restarts.']
        : []),
    ],
    install: resolveStep(maven),
    compile: compileStep(maven, withDevtools),
    run: server(),
    debug: server(JDWP),
  };
}

export function quarkusLaunch({ maven, poms }: MavenProject): JavaCommands {
  // Quarkus would otherwise ask on its console whether it may send usage data.
  const flags =
    '-Dquarkus.http.host=0.0.0.0 -Dquarkus.http.port="$PORT" -Dquarkus.console.enabled=false -Dquarkus.analytics.disabled=true';
  const server = (debug: string): Recipe['run'] => ({
    commandLine: `exec ${maven} quarkus:dev ${flags} -Ddebug=${debug}`,
    restartOn: POMS,
    reloadsItself: true,
  });
  return {
    reasons: ["Runs Quarkus's dev mode, which applies your edits itself."],
    install: { commandLine: `${maven} -q ${poms.length > 1 ? 'compile' : 'dependency:resolve'}`, whenChanged: POMS },
    run: server('false'),
    debug: server('"$DEBUG_PORT"'),
  };
}

/** For a project whose main class is unknown. Old jars are removed, since a new version has a new name. */
export function jarLaunch({ maven }: MavenProject): JavaCommands {
  const server = (...flags: string[]): Recipe['run'] => ({
    commandLine: joinWords('exec java', ...flags, '-jar target/*.jar'),
    restartOn: POMS,
  });
  return {
    reasons: [],
    compile: {
      commandLine: `rm -rf target/*.jar target/classes && ${maven} -q -DskipTests package`,
      whenChanged: [...POMS, '**/src/main/**'],
    },
    run: server(),
    debug: server(JDWP),
  };
}
