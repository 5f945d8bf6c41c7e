import type { Socket } from './health.js';

/** Stands for a socket's inode, which `lsof` gives on some systems only. */
export const socketsOfProcess = (pid: string): string => `process ${pid}`;

/** Reads the listening sockets from `lsof -F pPnT`, which prints a field on each line, after a letter that names it. */
export function parseLsof(fields: string[]): Socket[] {
  const last = { p: '', P: '', n: '' };
  return fields.flatMap((field): Socket[] => {
    const letter = field[0];
    if (letter === 'p' || letter === 'P' || letter === 'n') last[letter] = field.slice(1);
    const isListening = last.P === 'UDP' ? letter === 'n' && !last.n.includes('->') : field === 'TST=LISTEN';
    const [, address = '', port] = (isListening && /^(.*):(\d+)$/.exec(last.n)) || [];
    if (!port) return [];
    const loopback = /^(127\.|\[::1\]|\[::(ffff:)?127\.)/.test(address);
    return [
      { protocol: last.P === 'UDP' ? 'udp' : 'tcp', port: Number(port), loopback, inode: socketsOfProcess(last.p) },
    ];
  });
}
