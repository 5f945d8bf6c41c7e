export interface LanguageRule {
  /** The usual name first. */
  aliases: string[];
  /** The names of its build files. */
  markers: RegExp;
  sources: RegExp;
  /** By a registry's `projectType`: a sign in the build files' names or text. The most telling come first. */
  frameworks: Record<string, RegExp>;
  /** Finds the project's name in the build files. */
  name?: RegExp;
  portFiles: string[];
  portPattern: RegExp;
}

const inFolders = (folders: string[], files: string[]): string[] =>
  folders.flatMap((folder) => files.map((file) => folder + file));

/** Node.js comes last: projects of every language have a package.json for their pages. */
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
    portFiles: inFolders(['src/main/resources/'], ['application.properties', 'application.yaml', 'application.yml']),
    portPattern: /^(?:(?:server|quarkus\.http)\.port\s*[=:]|server:\s+port:)\s*(?:\$\{\w+:)?(\d+)/m,
  },
  {
    aliases: ['Go', 'Golang'],
    markers: /^go\.mod$/,
    sources: /\.go$/,
    frameworks: {},
    name: /^module\s+(?:\S*?\/)??([^\s/]+)(?:\/v\d+)?\s*$/m,
    portFiles: ['main.go', 'server.go', 'cmd/main.go'],
    portPattern: /(?:(?:ListenAndServe|Run|Start|Listen)\(|Addr:\s*|\bport\s*:?=\s*)"(?:[\w.]*:)?(\d+)"/,
  },
  {
    aliases: ['Python'],
    markers: /^(requirements\.txt|pyproject\.toml|Pipfile|setup\.py|manage\.py)$/,
    sources: /\.py$/,
    frameworks: { Django: /^manage\.py$|\bdjango\b/im, Flask: /\bflask\b/i },
    name: /^\[(?:project|tool\.poetry)\]\s+name\s*=\s*["']([^"']+)/m,
    portFiles: ['main.py', 'app.py', 'server.py'],
    portPattern: /(?:\bport\s*=\s*|["']PORT["'],\s*["']?)(\d+)/,
  },
  {
    aliases: ['.NET', 'dotnet', 'C#', 'F#'],
    markers: /\.(csproj|fsproj|sln)$/,
    sources: /\.[cf]s$/,
    frameworks: {},
    name: /^(.+)\.[cf]sproj$/m,
    portFiles: ['Properties/launchSettings.json'],
    portPattern: /"applicationUrl":.*?http:\/\/[^:"]+:(\d+)/,
  },
  {
    aliases: ['PHP'],
    markers: /^composer\.json$/,
    sources: /\.php$/,
    frameworks: { Laravel: /laravel\/framework/ },
    name: /"name"\s*:\s*"(?:[^"/]*\/)?([^"]+)"/,
    portFiles: ['.env'],
    portPattern: /^APP_PORT=(\d+)/m,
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
    portFiles: ['package.json', ...inFolders(['', 'src/'], ['server.js', 'index.js', 'app.js', 'index.ts', 'main.ts'])],
    portPattern: /(?:\.listen\(\s*|\bPORT\)?\s*(?:\|\||\?\?|=)\s*["']?|\bport\s*=\s*|--port[ =])(\d+)/,
  },
];
