import { stringify } from 'yaml';

export interface DevfileOptions {
  name?: string;
  image?: string;
  port?: number;
  /** The command lines of the default commands. There is no build command unless one is given. */
  build?: string;
  run?: string;
  /** The seconds that a push waits for the run command's port. Give 0 for an app that opens none. */
  startTimeout?: number;
  /** Merged into the container `runtime`. */
  container?: object;
  /** Added to ours. */
  components?: object[];
  commands?: object[];
  /** Further top-level fields, such as `events`. */
  rest?: object;
}

/** A devfile with the container `runtime`, the endpoint `http`, and the commands `run` and, if given, `build`. */
export function devfile(options: DevfileOptions = {}) {
  const { name = 'sample', image = 'node-busybox', port = 8080, build, run = 'node server.js' } = options;
  const command = (kind, commandLine) => ({
    id: kind,
    ...(kind === 'run' &&
      options.startTimeout !== undefined && { attributes: { 'dev.odo.start-timeout': options.startTimeout } }),
    exec: { component: 'runtime', commandLine, workingDir: '${PROJECT_SOURCE}', group: { kind, isDefault: true } },
  });
  const container = { image, endpoints: [{ name: 'http', targetPort: port }], ...options.container };
  const content = {
    schemaVersion: '2.2.0',
    metadata: { name },
    components: [{ name: 'runtime', container }, ...(options.components ?? [])],
    commands: [...(build ? [command('build', build)] : []), command('run', run), ...(options.commands ?? [])],
    ...options.rest,
  };
  return stringify(content, { aliasDuplicateObjects: false, lineWidth: 0 });
}

/** A `server.js` that answers `/` with the message, and `/pid`, `/env/NAME` and `/file/PATH` with what they name. */
export function server(message: string, port: number) {
  return `const routes = {
  '': () => ${JSON.stringify(message)},
  pid: () => String(process.pid),
  env: (name) => process.env[name] ?? '',
  file: (path) => require('fs').readFileSync(path),
};
require('http')
  .createServer((request, response) => {
    const [, route, ...rest] = decodeURIComponent(request.url).split('/');
    try {
      response.end(routes[route](rest.join('/')));
    } catch (error) {
      response.writeHead(404).end(error.message);
    }
  })
  .listen(process.env.PORT ?? ${port}, () => console.log('listening:', routes['']()));
`;
}
