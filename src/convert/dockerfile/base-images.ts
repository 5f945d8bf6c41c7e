/** What a Dockerfile inherits from the image in its FROM line. */
import { childOf, isRecord, listAt, valueAt } from '../../base/data.js';
import { parseImageName } from '../../base/image-name.js';

export interface BaseImage {
  /**
   * `language`: it has a toolchain or an interpreter. `web`: a server for files, which it reads at each request.
   * `server`: one that loads an application. `service`: a finished program, such as a database.
   */
  kind?: 'language' | 'web' | 'server' | 'service';
  /** The built-in stack for its language. */
  stack?: string;
  lacksShell?: boolean;
  /** Nothing else is known of it. */
  isUnknown?: boolean;
  entrypoint?: string[];
  /** Absent where the image only starts a prompt. */
  cmd?: string[];
  workdir?: string;
  env?: Record<string, string>;
  /** As EXPOSE writes them. */
  ports?: string[];
}

const PROMPT = /^(\S*\/)?((ba|da|a)?sh|node|python[\d.]*|irb|jshell|iex|erl)$/;
const NO_SHELL =
  /^scratch$|distroless(?!.*debug)|^(cgr\.dev|dhi\.io|chainguard)\/(?!.*(-dev\b|wolfi-base|busybox|bash|alpine-base|debian-base))|chisell?ed/;

const language = (stack?: string, rest?: BaseImage): BaseImage => ({ kind: 'language', stack, ...rest });
const service = (...ports: string[]): BaseImage => ({ kind: 'service', ports });
const NGINX: BaseImage = { kind: 'web', entrypoint: ['/docker-entrypoint.sh'], cmd: ['nginx', '-g', 'daemon off;'] };
const PHP = { workdir: '/var/www/html', env: { PHP_INI_DIR: '/usr/local/etc/php' } };
const S2I = { workdir: '/opt/app-root/src', env: { HOME: '/opt/app-root/src', APP_ROOT: '/opt/app-root' } };

/** By `path:tag`. An entrypoint that only passes its arguments on is left out. */
const WELL_KNOWN: [RegExp, BaseImage][] = [
  [/^(scratch|alpine|debian|ubuntu|busybox|fedora|centos|rockylinux|almalinux|amazonlinux|buildpack-deps):/, {}],
  [/^distroless\/nodejs/, language('nodejs', { entrypoint: ['node'] })],
  [/^distroless\/python/, language('python', { entrypoint: ['python3'] })],
  [/^distroless\/java(?!-base)/, language('java-maven', { entrypoint: ['java', '-jar'] })],
  [/^distroless\/|^ubi\d+(\/ubi)?(-minimal|-micro)?:/, {}],
  [/^node:/, language('nodejs')],
  [/^oven\/bun:/, language('nodejs', { workdir: '/home/bun/app' })],
  [/^(python|pypy):|^astral-sh\/uv:.*python/, language('python')],
  [/^golang:/, language('go', { workdir: '/go', env: { GOPATH: '/go' } })],
  [/^(maven|openjdk|eclipse-temurin|amazoncorretto|ibm-semeru-runtimes|sapmachine):/, language('java-maven')],
  [/^gradle:/, language(undefined, { workdir: '/home/gradle' })],
  [/^dotnet\/(core\/)?aspnet:[2-7]\./, language(undefined, { env: { ASPNETCORE_URLS: 'http://+:80' } })],
  [/^dotnet\/aspnet:/, language(undefined, { env: { ASPNETCORE_HTTP_PORTS: '8080' } })],
  [/^(ruby|rust|elixir|erlang|gcc|dart|swift|haskell|dotnet\/(core\/)?(sdk|runtime(-deps)?)):/, language()],
  [/^composer:/, language(undefined, { workdir: '/app' })],
  [/^ubi\d+\/nodejs-/, language('nodejs', S2I)],
  [/^ubi\d+\/python-/, language('python', S2I)],
  [/^ubi\d+\/go-toolset:/, language('go', S2I)],
  [/^php:.*apache/, { kind: 'web', ...PHP, cmd: ['apache2-foreground'], ports: ['80'] }],
  [/^php:.*fpm/, { kind: 'web', ...PHP, cmd: ['php-fpm'], ports: ['9000'] }],
  [/^php:/, language(undefined, { env: PHP.env })],
  [/^nginx:/, { ...NGINX, ports: ['80'] }],
  [/^nginxinc\/nginx-unprivileged:/, { ...NGINX, ports: ['8080'] }],
  [/^httpd:/, { kind: 'web', workdir: '/usr/local/apache2', cmd: ['httpd-foreground'], ports: ['80'] }],
  [
    /^caddy:(?!.*builder)/,
    {
      kind: 'web',
      workdir: '/srv',
      cmd: ['caddy', 'run', '--config', '/etc/caddy/Caddyfile', '--adapter', 'caddyfile'],
      ports: ['80'],
    },
  ],
  [
    /^tomcat:/,
    {
      kind: 'server',
      workdir: '/usr/local/tomcat',
      env: { CATALINA_HOME: '/usr/local/tomcat' },
      cmd: ['catalina.sh', 'run'],
      ports: ['8080'],
    },
  ],
  [/^(postgres|postgis\/postgis):/, service('5432')],
  [/^(mysql|mariadb):/, service('3306')],
  [/^(redis|valkey\/valkey):/, service('6379')],
  [/^mongo:/, service('27017')],
  [/^rabbitmq:/, service('5672')],
];

export function wellKnownImage(image: string): BaseImage | undefined {
  const { path, tag = '' } = parseImageName(image);
  const name = `${path.replace(/^(.*\/)?library\//, '')}:${tag}`;
  return WELL_KNOWN.find(([pattern]) => pattern.test(name))?.[1];
}

/** @param config the `Config` of an image, from an engine or a registry */
export function describeImage(config: unknown): BaseImage {
  const words = (key: string): string[] => listAt(config, key).map(String);
  const env = Object.fromEntries(words('Env').map((entry) => entry.split(/=(.*)/s, 2) as [string, string]));
  const [workdir, ports] = [valueAt(config, ['WorkingDir']), childOf(config, 'ExposedPorts')];
  const cmd = words('Cmd');
  return {
    kind: env.NGINX_VERSION ? 'web' : undefined,
    entrypoint: words('Entrypoint'),
    cmd: cmd.length === 1 && PROMPT.test(cmd[0]!) ? undefined : cmd,
    workdir: typeof workdir === 'string' && workdir ? workdir : undefined,
    env,
    ports: isRecord(ports) ? Object.keys(ports) : [],
  };
}

export function baseImageOf(image: string, lookedUp?: ReadonlyMap<string, BaseImage>): BaseImage {
  return {
    ...(lookedUp?.get(image) ?? wellKnownImage(image) ?? { isUnknown: true }),
    lacksShell: NO_SHELL.test(image),
  };
}
