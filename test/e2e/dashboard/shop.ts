// Three components and a service, for the dashboard's tests and for the README's screenshot.
import { devfile, type Program, type Project, type Sandbox } from '../../support/index.js';
import { execCommand } from '../loop/trees.js';

/** It answers `/pid`, logs the text of `/say?text=`, and logs many lines for `/count?from=&to=`. */
export const app = (name, port) => String.raw`const http = require('http');

http
  .createServer((request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://host');
    if (pathname === '/say') console.log(query.get('text'));
    if (pathname === '/count') {
      let lines = '';
      for (let n = Number(query.get('from')); n <= Number(query.get('to')); n++) {
        lines += '\x1b[32mGET\x1b[0m /orders/' + n + (n % 100 ? ' 200' : ' ' + 'long '.repeat(60) + '200') + '\n';
      }
      process.stdout.write(lines);
    }
    response.end(pathname === '/pid' ? String(process.pid) : '${name}');
  })
  .listen(${port}, () => console.log('${name} is listening on port \x1b[1m${port}\x1b[0m'));
`;

export const CRASH = `const queue = undefined;\nqueue.subscribe('orders');\n`;

const TESTS = String.raw`console.log('\x1b[32m✓\x1b[0m adds an item to the cart\n2 tests passed');`;

const API_DEVFILE = {
  name: 'api',
  container: {
    endpoints: [
      { name: 'http', targetPort: 8080 },
      { name: 'debug', targetPort: 5858, exposure: 'none' },
    ],
  },
  build: 'node --check server.js && echo "Checked server.js"',
  commands: [
    execCommand('test', 'node test.js', { group: { kind: 'test', isDefault: true } }),
    execCommand('debug', 'node --inspect=$DEBUG_PORT server.js', { group: { kind: 'debug', isDefault: true } }),
    execCommand('migrate', 'echo "Applying 003_orders.sql"; echo "The table orders exists" >&2; exit 3'),
    execCommand('console', 'echo "Waiting for input"; sleep 600'),
  ],
  components: [
    {
      name: 'mailer',
      container: {
        image: 'busybox',
        mountSources: false,
        command: ['sh', '-c', 'trap exit TERM; echo "The mailer is ready"; sleep 3600 & wait'],
      },
    },
  ],
};

/** `web` needs `api`, which is linked to the service `cache`. The sandbox's own component is `api`. */
export async function writeShop(api: Sandbox) {
  const [web, worker] = [api.component('web'), api.component('worker')];
  const needsApi = { attributes: { 'dev.odo.depends-on': ['api'] } };
  api.write({ 'devfile.yaml': devfile(API_DEVFILE), 'server.js': app('api', 8080), 'test.js': TESTS });
  web.write({ 'devfile.yaml': devfile({ name: 'web', port: 3000, rest: needsApi }), 'server.js': app('web', 3000) });
  worker.write({ 'devfile.yaml': devfile({ name: 'worker', port: 9000 }), 'server.js': app('worker', 9000) });
  await api.ok('service create redis cache');
  await api.ok('link cache');
  return { web, worker };
}

/** The port and the token of a session with `--ui`. */
export async function dashboardOf(project: Project, session: Program) {
  const [, port] = await session.waitFor(/Dashboard at http:\/\/127\.0\.0\.1:(\d+)/);
  return { port: Number(port), token: project.read(`.odo/api-token.${port}`) };
}

/** Starts `watch --all --ui` above the components. */
export async function watchShop(api: Sandbox) {
  const watch = api.start('watch --all --ui --random-ports', { cwd: '..' });
  return { watch, ...(await dashboardOf(api, watch)) };
}
