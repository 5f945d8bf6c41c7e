import type { Check } from '../../workflows/cluster/doctor.js';
import { defineCommand } from '../command.js';
import { contextFlag, projectFlag } from '../flags.js';
import * as json from '../../json/index.js';

const MARKS = { ok: '✓', info: '-', warning: '⚠', error: '✗' };
const NAME_WIDTH = 12;

function formatCheck({ name, status, message, hint }: Check): string {
  const start = ` ${MARKS[status]}  ${name.padEnd(NAME_WIDTH)}`;
  const lines = [message, ...(hint ? [hint] : [])].flatMap((text) => text.split('\n'));
  return start + lines.join(`\n${' '.repeat(start.length)}`);
}

export default defineCommand({
  path: 'doctor',
  summary: 'Check what odo needs, and say how to fix what is missing',
  description:
    'Checks the kubeconfig, the server, the login, the project, your rights in it, storage and ingress classes, Podman and Docker. Exits with 1 when something keeps a push from working.',
  examples: [
    { title: 'Check everything', command: 'odo doctor' },
    { title: 'Check your rights in another project', command: 'odo doctor --project staging' },
  ],
  flags: { ...contextFlag, ...projectFlag },
  async run({ flags, context, ui }) {
    const { doctor } = await import('../../workflows/cluster/doctor.js');
    const diagnosis = await doctor(context, flags);
    ui.result(json.diagnosis(diagnosis), () => diagnosis.checks.map(formatCheck));
    return diagnosis.healthy ? 0 : 1;
  },
});
