import { ODO_API_VERSION } from '../../base/api-version.js';
import type { Check } from '../../workflows/cluster/doctor.js';
import { defineCommand } from '../command.js';
import { contextFlag, projectFlag } from '../flags.js';

const MARKS = { ok: '✓', info: '-', warning: '⚠', error: '✗' };
const NAME_WIDTH = 12;

function formatCheck({ name, status, message, hint }: Check): string {
  const start = ` ${MARKS[status]}  ${name.padEnd(NAME_WIDTH)}`;
  const lines = [message, ...(hint ? [hint] : [])].flatMap((text) => text.split('\n'));
  return start + lines.join(`\n${' '.repeat(start.length)}`);
}

export default defineCommand({
  path: 'doctor',
  summary: 'Check what odo needs, and say how to mend what is missing',
  description:
    'Checks the kubeconfig, the server, the login, the project, your rights in it, storage and ingress classes, Podman and Docker. Exits with 1 when something keeps a push from working.',
  examples: [
    { title: 'Check everything', command: 'odo doctor' },
    { title: 'Check your rights in another project', command: 'odo doctor --project staging' },
  ],
  flags: { ...contextFlag, ...projectFlag },
  async run({ flags, context, ui }) {
    const { doctor } = await import('../../workflows/cluster/doctor.js');
    const { platform, checks } = await doctor(context, flags);
    const healthy = checks.every(({ status }) => status !== 'error');
    const report = { kind: 'Diagnosis', apiVersion: ODO_API_VERSION, metadata: {}, healthy, platform, checks };
    ui.result(report, () => checks.map(formatCheck));
    return healthy ? 0 : 1;
  },
});
