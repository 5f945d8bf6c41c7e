import { once } from 'node:events';
import { createServer } from 'node:http';

/** Serves texts by path on loopback. `files` may be changed later. */
export async function serveFiles(files: Record<string, string>) {
  const server = createServer(({ url }, response) => response.writeHead(url in files ? 200 : 404).end(files[url]));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}
