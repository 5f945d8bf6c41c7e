import { posix } from 'node:path';
import { findPort, PORT_IN_ENVIRONMENT, type PortPlace } from '../ports.js';
import type { ProjectFolder } from '../project.js';
import type { StatedPort } from '../recipe.js';
import { elements, type Pom } from './pom.js';

/** A module that can be started. */
export interface JavaApplication {
  pom: Pom;
  framework?: 'Spring Boot' | 'Quarkus';
  mainClass?: string;
  mainFile?: string;
}

const CLASS_NAME = /^[A-Za-z_]\w*(\.\w+)*$/;
const MAIN_METHOD = /\bvoid\s+main\s*\(|^fun main\(/m;
const SETTINGS = ['application.properties', 'application.yaml', 'application.yml'];
const PORT_VALUE = String.raw`\s*["']?(?:\$\{[\w.]+:)?(\d+)`;
export const PORT_IN_SETTINGS = new RegExp(
  String.raw`^(?:(?:%dev\.)?(?:server|quarkus\.http|micronaut\.server)\.port\s*[=:]|(?:server| {2}http):\n(?:[ \t].*\n|\n)*? {2,4}port:)${PORT_VALUE}`,
  'm',
);
const PORT_IN_SOURCE = /(?:InetSocketAddress\(|\.(?:start|listen)\(|\bport\(|\b(?:port|PORT) = |"PORT", *")(\d+)/;

export const sourcesUnder = (project: ProjectFolder, folder: string): string[] =>
  project.sources().filter((path) => path.startsWith(`${posix.normalize(folder)}/`));

function classOf(file: string, text: string): string {
  const name = posix
    .basename(file)
    .replace(/\.java$/, '')
    .replace(/\.kt$/, 'Kt');
  return [/^\s*package\s+([\w.]+)/m.exec(text)?.[1], name].filter(Boolean).join('.');
}

function describe(project: ProjectFolder, pom: Pom): JavaApplication {
  if (pom.plugins.includes('quarkus-maven-plugin')) return { pom, framework: 'Quarkus' };
  const mains = sourcesUnder(project, `${pom.folder}/src/main`)
    .filter((file) => /\.(java|kt)$/.test(file))
    .map((file) => ({ file, text: project.text(file) ?? '' }))
    .filter(({ text }) => MAIN_METHOD.test(text))
    .map(({ file, text }) => ({
      file,
      name: classOf(file, text),
      isSpring: text.includes('SpringApplication') || text.includes('@SpringBootApplication'),
    }))
    .filter(({ name }) => CLASS_NAME.test(name));
  const stated = ['exec.mainClass', 'start-class', 'mainClass', 'Main-Class']
    .flatMap((name) => elements(pom.xml, name))
    .map((value) => value.replace(/^\$\{([\w.-]+)\}$/, (_, property: string) => elements(pom.xml, property)[0] ?? ''))
    .find((value) => CLASS_NAME.test(value));
  const main = stated
    ? mains.find(({ name }) => name === stated)
    : (mains.find(({ isSpring }) => isSpring) ?? mains[0]);
  const isSpring = main?.isSpring ?? pom.plugins.includes('spring-boot-maven-plugin');
  return {
    pom,
    framework: isSpring ? 'Spring Boot' : undefined,
    mainClass: stated ?? main?.name,
    mainFile: main?.file,
  };
}

/** The modules that can be started, those of a framework first. */
export function findApplications(project: ProjectFolder, poms: Pom[]): JavaApplication[] {
  return poms
    .filter(({ xml }) => elements(xml, 'packaging')[0] !== 'pom')
    .map((pom) => describe(project, pom))
    .filter(({ framework, mainClass }) => framework === 'Quarkus' || mainClass)
    .sort((a, b) => Number(!!b.framework) - Number(!!a.framework));
}

export function settingsFiles({ folder }: Pick<Pom, 'folder'>): string[] {
  return SETTINGS.map((name) => posix.join(folder, 'src/main/resources', name));
}

export function statedPort(project: ProjectFolder, { pom, mainFile }: JavaApplication): StatedPort | undefined {
  const inSource: PortPlace[] = mainFile ? [[mainFile, PORT_IN_SOURCE]] : [];
  const inSettings = settingsFiles(pom).map((file) => [file, PORT_IN_SETTINGS] as const);
  return findPort(project, [...inSettings, ...inSource, ...PORT_IN_ENVIRONMENT]);
}
