import { callsOtherPackages, type ScriptProgram, textOf } from '../programs.js';

/** A server that applies source edits itself. */
export interface DevServer {
  name: string;
  /** Matches the program with its arguments. */
  command: RegExp;
  /** The files that it reads only when it starts. */
  restartOn: string[];
  /** Its default port. Without one, the application's own code listens. */
  port?: number;
  /** The flags that make it listen on every address, at `$PORT`. */
  listenFlags?: string[];
  /** A flag may repeat one of the script's, and wins. */
  lastFlagWins?: boolean;
  /** It refuses a `Host` other than localhost or an IP address, unless this setting lists it. */
  allowedHosts?: string;
  memoryLimit?: string;
}

const HOST = '--host 0.0.0.0';
const PORT = '--port "$PORT"';
const READ_AT_START = ['package.json', '.env*'];

const VITE = {
  restartOn: ['package.json'],
  port: 5173,
  listenFlags: [HOST, PORT],
  allowedHosts: "`server.allowedHosts` in Vite's settings",
};

const listening = (name: string, command: RegExp, port: number, ...restartOn: string[]): DevServer => ({
  name,
  command,
  port,
  listenFlags: [HOST, PORT],
  restartOn: [...READ_AT_START, ...restartOn],
});

const watcher = (name: string, command: RegExp, ...restartOn: string[]): DevServer => ({
  name,
  command,
  restartOn: [...READ_AT_START, ...restartOn],
});

/** `node --watch` is left out: on Linux it stops watching a file once that has been replaced, as a sync does. */
const DEV_SERVERS: DevServer[] = [
  {
    ...VITE,
    name: 'Vite',
    command: /^vite(?! (build|preview|optimize)\b)( |$)/,
    listenFlags: [HOST, PORT, '--strictPort'],
    lastFlagWins: true,
  },
  { ...VITE, name: 'React Router', command: /^(react-router dev|remix vite:dev)\b/ },
  { ...VITE, name: 'VitePress', command: /^vitepress dev\b/ },
  { ...VITE, name: 'Astro', command: /^astro dev\b/, port: 4321 },
  { ...VITE, name: 'Nuxt', command: /^nux[ti]( dev\b|$)/, port: 3000, memoryLimit: '2Gi' },
  {
    name: 'Next.js',
    command: /^next( dev\b| -|$)/,
    restartOn: ['package.json'],
    port: 3000,
    listenFlags: [PORT],
    lastFlagWins: true,
    memoryLimit: '2Gi',
  },
  {
    ...listening('Angular', /^ng (serve|s|dev)\b/, 4200, 'angular.json', 'proxy.conf.*'),
    allowedHosts: '`allowedHosts` in angular.json',
    memoryLimit: '2Gi',
  },
  { ...watcher('Create React App', /^(react-scripts|craco|react-app-rewired) start\b/), port: 3000 },
  listening('Vue CLI', /^vue-cli-service serve\b/, 8080, 'vue.config.*'),
  listening('webpack', /^webpack( serve\b|-dev-server)/, 8080, 'webpack.*'),
  listening('Parcel', /^parcel(?! (build|watch)\b)( |$)/, 1234),
  listening('Gatsby', /^gatsby develop\b/, 8000, 'gatsby-*'),
  listening('Docusaurus', /^docusaurus start\b/, 3000),
  { ...watcher('Eleventy', /^eleventy\b.* --serve\b/), port: 8080, listenFlags: [PORT] },
  watcher('Fastify', /^fastify start\b.* (--watch|-w)( |$)/),
  watcher('NestJS', /^nest start\b.* (--watch|-w)\b/, 'nest-cli.json'),
  watcher('nodemon', /^nodemon\b/, 'nodemon.json'),
  watcher('tsx', /^tsx watch\b/),
  watcher('ts-node-dev', /^(ts-node-dev|tsnd)\b/, 'tsconfig.json'),
  watcher('node-dev', /^node-dev\b/),
  watcher('tsc-watch', /^tsc-watch\b.* --onSuccess\b/),
];

const COMPILERS = /^(tsc|tsup|swc|babel|esbuild|rollup|webpack|sass|tailwindcss|postcss|prisma|(vite|ng) build)( |$)/;

export const isCompiler = (program: ScriptProgram): boolean => COMPILERS.test(textOf(program));

export function knownDevServer(program: ScriptProgram): DevServer | undefined {
  return DEV_SERVERS.find(({ command }) => command.test(textOf(program)));
}

/** By convention, a framework's `dev` subcommand serves and reloads, and so does another package's `dev` script. */
export function presumedDevServer(program: ScriptProgram): DevServer | undefined {
  if (callsOtherPackages(program) && program.args.includes('dev')) return watcher(`\`${textOf(program)}\``, /^/);
  const isDev = ['dev', 'develop'].includes(program.args[0] ?? '') && /^\w[\w.-]*$/.test(program.name);
  const isRuntime = /^(node|npm|pnpm|yarn|bun)$/.test(program.name);
  return isDev && !isRuntime ? watcher(`${program.name} ${program.args[0]}`, /^/, '*.config.*') : undefined;
}
