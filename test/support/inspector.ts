import { on, once } from 'node:events';
import WebSocket from 'ws';
import { httpGet } from './network.js';

/** A client of the Chrome DevTools protocol. */
export async function attachDebugger(port: number) {
  const [{ webSocketDebuggerUrl }] = JSON.parse(await httpGet(`http://127.0.0.1:${port}/json/list`));
  const socket = new WebSocket(webSocketDebuggerUrl);
  const messages = on(socket, 'message');
  await once(socket, 'open');
  const until = async (wanted) => {
    for (;;) {
      const message = JSON.parse((await messages.next()).value[0]);
      if (wanted(message)) return message;
    }
  };
  let lastId = 0;
  const call = async (method: string, params = {}) => {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    return (await until((message) => message.id === id)).result;
  };
  return { call, until, close: () => socket.close() };
}
