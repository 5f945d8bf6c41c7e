// The app that every tool runs. The benchmark asks it, not the tool, what has arrived.
const fs = process.getBuiltinModule('node:fs');
const http = process.getBuiltinModule('node:http');

const readMessage = () => fs.readFileSync('message.txt', 'utf8');
const atStart = readMessage();
// Loaded on first use, so that a restart does not wait for it.
const contents = () => import('./contents.cjs');
/** The folders of a tree that are still incomplete, each with the names of its files. */
let awaited = [];

function isComplete(folder, names) {
  const present = new Set(fs.existsSync(folder) ? fs.readdirSync(folder) : []);
  return names.every((name) => present.has(name));
}

const routes = {
  started: () => atStart,
  current: readMessage,
  pid: () => process.pid,
  async expect(_tree, request) {
    awaited = Object.entries(JSON.parse(Buffer.concat(await request.toArray())));
  },
  hasExpected(tree) {
    awaited = awaited.filter(([folder, names]) => !isComplete(tree + folder, names));
    return awaited.length === 0;
  },
  count: async (tree) => (await contents()).filesIn(tree).length,
  treeDigest: async (tree) => (await contents()).describeTree(tree).digest,
  fileEnding: async (file) => (await contents()).fileEnding(file),
  fileDigest: async (file) => (await contents()).fileDigest(file),
};

http
  .createServer(async (request, response) => {
    const [, route, argument] = request.url.split('/');
    try {
      response.end(String(await routes[route](argument, request)));
    } catch (error) {
      response.writeHead(500).end(error.message);
    }
  })
  .listen(8080);
