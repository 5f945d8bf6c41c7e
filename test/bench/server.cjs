// The app that every tool runs. The benchmark asks it, not the tool, what has arrived.
const { createHash } = process.getBuiltinModule('node:crypto');
const fs = process.getBuiltinModule('node:fs');
const http = process.getBuiltinModule('node:http');

const readMessage = () => fs.readFileSync('message.txt', 'utf8');
const atStart = readMessage();

function filesIn(tree) {
  if (!fs.existsSync(tree)) return [];
  const folders = fs.readdirSync(tree).map((folder) => `${tree}/${folder}`);
  return folders.flatMap((folder) => fs.readdirSync(folder).map((name) => `${folder}/${name}`));
}

const routes = {
  started: () => atStart,
  current: readMessage,
  pid: () => process.pid,
  count: (tree) => filesIn(tree).length,
  treeDigest(tree) {
    const hash = createHash('sha1');
    for (const file of filesIn(tree).sort()) hash.update(file.slice(tree.length)).update(fs.readFileSync(file));
    return hash.digest('hex');
  },
  async fileDigest(file) {
    const hash = createHash('sha1');
    for await (const chunk of fs.createReadStream(file)) hash.update(chunk);
    return hash.digest('hex');
  },
};

http
  .createServer(async (request, response) => {
    const [, route, argument] = request.url.split('/');
    try {
      response.end(String(await routes[route](argument)));
    } catch (error) {
      response.writeHead(500).end(error.message);
    }
  })
  .listen(8080);
