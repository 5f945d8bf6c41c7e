import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../base/errors.js';
import { eachLine } from '../base/lines.js';
import { AWAIT_EARLY_DEATH, parsePrograms, programName } from '../remote/programs.js';
import { warn, type Context } from '../base/context.js';
import type { ExecAction } from './actions.js';
import type { Containers } from './containers.js';

const LAST_LINES = 20;
/** The log reaches us by another way than the command's status, and may be a moment behind. */
const LOG_ATTEMPTS = 10;
const LOG_RETRY_MS = 100;

/** The container's last lines before the supervisor's note of the command's end. */
async function lastWords(containers: Containers, { id, exec }: ExecAction): Promise<string> {
  const isNote = (line: string): boolean => line.includes(`odo: "${programName({ id })}" ended`);
  for (let attempt = 1; ; attempt++) {
    const lines: string[] = [];
    const log = await containers.platform.logs(containers.ref(exec.component), { tailLines: LAST_LINES + 1 });
    await eachLine(log, (line) => lines.push(line));
    const end = lines.findLastIndex(isNote);
    if (end === -1 && attempt < LOG_ATTEMPTS) {
      await delay(LOG_RETRY_MS);
      continue;
    }
    const unfinishedLine = lines[end]?.split('odo: "')[0] ?? '';
    const before = end === -1 ? lines : lines.slice(0, end);
    return [...before.slice(before.findLastIndex(isNote) + 1), unfinishedLine].join('\n').trimEnd();
  }
}

/** A short look at whether what was just started has ended already. */
export async function checkEarlyDeath(context: Context, containers: Containers, servers: ExecAction[]): Promise<void> {
  const looks = servers.map(async (server, position) => {
    const channel = await containers.channel(server.exec.component, position === 0 ? '' : `/${position}`);
    const states = parsePrograms((await channel.run(AWAIT_EARLY_DEATH, context)).stdout);
    const state = states.find(({ id }) => id === programName(server));
    if (!state || state.status === 'running') return;
    const what = `The ${server.groupKind} command "${server.id}"`;
    const detail = await lastWords(containers, server).catch(() => '');
    if (state.status === 'exited') return warn(context, `${what} has finished already.${detail && `\n${detail}`}`);
    throw new UserError(`${what} ended at once, with status ${state.exitCode}.`, {
      detail,
      hint: 'Fix it and push again. `odo log` shows all of its output.',
    });
  });
  await Promise.all(looks);
}
