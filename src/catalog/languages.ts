import { PORT_IN_SETTINGS, settingsFiles } from './fit/java/application.js';
import type { PortPlace } from './fit/ports.js';

export interface LanguageRule {
  /** The usual name first. */
  aliases: string[];
  /** The names of its build files. */
  markers: RegExp;
  sources: RegExp;
  /** By a registry's `projectType`: a pattern for the build files' names or text. The most specific come first. */
  frameworks: Record<string, RegExp>;
  /** Finds the project's name in the build files. */
  name?: RegExp;
  /** The built-in stack for it, whose recipe finds the port. */
  builtInStack?: string;
  /** Where the port stands in a project that no recipe covers. */
  portPlaces?: PortPlace[];
}

/** Node.js comes last: projects in any language may have a package.json for their front end. */
export const LANGUAGES: LanguageRule[] = [
  {
    aliases: ['Java'],
    markers: /^(pom\.xml|build\.gradle(\.kts)?)$/,
    sources: /\.java$/,
    frameworks: {
      Quarkus: /io\.quarkus/,
      'Spring Boot': /org\.springframework\.boot/,
      'Open Liberty': /io\.openliberty/,
      WildFly: /org\.wildfly/,
      'Vert.x': /io\.vertx/,
      Micronaut: /io\.micronaut/,
      Maven: /^pom\.xml$|\.java$/m,
      Gradle: /^build\.gradle/m,
    },
    name: /<artifactId>([^<]+)</,
    builtInStack: 'java-maven',
    portPlaces: settingsFiles({ folder: '.' }).map((file) => [file, PORT_IN_SETTINGS]),
  },
  {
    aliases: ['Go', 'Golang'],
    markers: /^go\.mod$/,
    sources: /\.go$/,
    frameworks: {},
    name: /^module\s+(?:\S*?\/)??([^\s/]+)(?:\/v\d+)?\s*$/m,
    builtInStack: 'go',
  },
  {
    aliases: ['Python'],
    markers: /^(requirements\.txt|pyproject\.toml|Pipfile|setup\.py|manage\.py)$/,
    sources: /\.py$/,
    frameworks: { Django: /^manage\.py$|\bdjango\b/im, Flask: /\bflask\b/i },
    name: /^\[(?:project|tool\.poetry)\]\s+name\s*=\s*["']([^"']+)/m,
    builtInStack: 'python',
  },
  {
    aliases: ['.NET', 'dotnet', 'C#', 'F#'],
    markers: /\.(csproj|fsproj|sln)$/,
    sources: /\.[cf]s$/,
    frameworks: {},
    name: /^(.+)\.[cf]sproj$/m,
    portPlaces: [['Properties/launchSettings.json', /"applicationUrl":.*?http:\/\/[^:"]+:(\d+)/]],
  },
  {
    aliases: ['PHP'],
    markers: /^composer\.json$/,
    sources: /\.php$/,
    frameworks: { Laravel: /laravel\/framework/ },
    name: /"name"\s*:\s*"(?:[^"/]*\/)?([^"]+)"/,
    portPlaces: [['.env', /^APP_PORT=(\d+)/m]],
  },
  {
    aliases: ['JavaScript', 'TypeScript', 'Node.js'],
    markers: /^package\.json$/,
    sources: /\.[cm]?[jt]s$/,
    frameworks: {
      'Next.js': /"next"\s*:/,
      'Nuxt.js': /"nuxt3?"\s*:/,
      Angular: /"@angular\/core"\s*:/,
      Svelte: /"svelte"\s*:/,
      Vue: /"vue"\s*:/,
      React: /"react"\s*:/,
      Express: /"express"\s*:/,
    },
    name: /"name"\s*:\s*"(?:@[^"/]*\/)?([^"]+)"/,
    builtInStack: 'nodejs',
  },
];
