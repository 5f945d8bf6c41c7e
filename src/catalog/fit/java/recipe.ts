import { UserError } from '../../../base/errors.js';
import { firstPresent, has, type ProjectFolder } from '../project.js';
import { CACHE, cmdInstruction, joinWords, pathWord, type Recipe, type Warning } from '../recipe.js';
import { findApplications, statedPort } from './application.js';
import {
  classPathLaunch,
  inModule,
  jarLaunch,
  javacLine,
  javacSuffices,
  type MavenProject,
  quarkusLaunch,
} from './launches.js';
import { elements, type Pom, readPoms } from './pom.js';

const IMAGE_JAVA = 21;

function usesWrapper(project: ProjectFolder): boolean {
  return has(project, 'mvnw') && has(project, '.mvn/wrapper/maven-wrapper.properties');
}

function imageSteps(maven: MavenProject, mvn: string): { build: string; commandLine: string } {
  const { pom, framework, mainClass } = maven.application;
  const target = inModule(pom, 'target');
  const withMaven = (goals: string): string =>
    `MAVEN_USER_HOME=/tmp/m2 ${mvn} -Dmaven.repo.local=/tmp/m2/repository -DskipTests ${goals} && rm -rf /tmp/m2`;
  if (framework === 'Quarkus') {
    const commandLine = `java -Dquarkus.http.port="$PORT" -jar ${target}/quarkus-app/quarkus-run.jar`;
    return { build: withMaven('-Dquarkus.analytics.disabled=true package'), commandLine };
  }
  const java = joinWords('java', framework && '-Dserver.port="$PORT"');
  const isRepackaged = pom.plugins.includes('spring-boot-maven-plugin') && pom.parent === 'spring-boot-starter-parent';
  if (isRepackaged || !mainClass) {
    const ending = elements(pom.xml, 'packaging')[0] === 'war' ? 'war' : 'jar';
    return { build: withMaven('package'), commandLine: `${java} -jar ${target}/*.${ending}` };
  }
  const copy = 'dependency:copy-dependencies -DincludeScope=runtime -DexcludeArtifactIds=spring-boot-devtools';
  const build = withMaven(`package ${copy}`);
  const classPath = `${target}/classes:${target}'/dependency/*'`;
  if (maven.hasPackages) return { build, commandLine: `${java} -cp ${classPath} ${mainClass}` };
  return {
    build: `if grep -q '<dependency>' pom.xml; then ${build}; \\\n    else ${javacLine('')}; fi`,
    commandLine: `${java} -cp src/main/resources:${classPath} ${mainClass}`,
  };
}

function versionWarnings(poms: Pom[]): Warning[] {
  const settings = ['java.version', 'maven.compiler.release', 'maven.compiler.source', 'release'];
  const wanted = poms.flatMap(({ xml }) => settings.flatMap((name) => elements(xml, name))).map(Number);
  const newer = wanted.find((version) => version > IMAGE_JAVA);
  if (!newer) return [];
  return [
    {
      message: `The pom asks for Java ${newer}, and the stack's image has Java ${IMAGE_JAVA}.`,
      hint: 'Change the image in devfile.yaml and in the Dockerfile.',
    },
  ];
}

export function javaRecipe(project: ProjectFolder): Recipe | undefined {
  if (!has(project, 'pom.xml')) {
    const gradle = firstPresent(project, [
      'build.gradle',
      'build.gradle.kts',
      'settings.gradle',
      'settings.gradle.kts',
    ]);
    if (!gradle) return undefined;
    throw new UserError(`${gradle} is for Gradle, and this stack builds only with Maven.`, {
      hint: 'Write Gradle commands into devfile.yaml and the Dockerfile, or choose a stack from `odo registry`.',
    });
  }
  const poms = readPoms(project);
  const [found, ...others] = findApplications(project, poms);
  const application = found ?? { pom: poms[0]! };
  const { pom, framework, mainClass } = application;
  // A wrapper that was checked out on Windows is not executable.
  const program = usesWrapper(project) ? 'sh ./mvnw -B' : 'mvn -B';
  const mvn = joinWords(program, pom.folder !== '.' && `-pl ${pathWord(pom.folder)} -am`);
  const base = { project, poms, application, maven: mvn, hasPackages: true };
  const hasPackages = pom.dependencies.length > 0 || !mainClass || !javacSuffices(base);
  // Java finds no home folder for a user id that the image does not list.
  const repository = hasPackages ? '' : ' -Dmaven.repo.local="$HOME/.m2/repository"';
  const maven = { ...base, maven: mvn + repository, hasPackages };

  const warnings = versionWarnings(poms);
  if (others.length > 0) {
    warnings.push({
      message: `The project has ${others.length + 1} applications. The devfile runs the module ${pom.folder}.`,
      hint: 'To run another, change the module and the class in devfile.yaml and in the Dockerfile.',
    });
  }
  const otherLaunch = framework === 'Quarkus' ? quarkusLaunch : jarLaunch;
  const { build, commandLine } = imageSteps(maven, mvn);
  return {
    ...(mainClass ? classPathLaunch(maven, mainClass) : otherLaunch(maven)),
    warnings,
    assumedStart: found ? undefined : { why: 'no class has a main method', commandLine: 'java -jar target/*.jar' },
    test: `${program}${repository} test`,
    statedPort: statedPort(project, application),
    env: hasPackages
      ? {
          MAVEN_OPTS: `-Dmaven.repo.local=${CACHE}/m2 -XX:TieredStopAtLevel=1`,
          ...(usesWrapper(project) && { MAVEN_USER_HOME: `${CACHE}/wrapper` }),
        }
      : {},
    memoryLimit: framework && '2Gi',
    syncBack: [],
    ignore: ['target'],
    dockerfile: (image, port) => [
      `FROM ${image}`,
      'USER 185',
      'COPY --chown=185:0 . /tmp/app',
      'WORKDIR /tmp/app',
      `RUN ${build}`,
      `ENV PORT=${port}`,
      cmdInstruction(commandLine),
    ],
  };
}
