/** Commands that other services wait for: one that runs once, and a health check. */
import { word } from '../../catalog/fit/recipe.js';
import { WHEN_CHANGED } from '../../devfile/file-patterns.js';
import { pushPathsOf } from '../../devfile/local-inputs.js';
import type { DevfileCommand } from '../../devfile/model.js';
import { groupOf } from '../../devfile/query.js';
import { IDLE, RUNTIME, shellLine } from '../commands.js';
import type { ServiceDraft } from './draft.js';
import { shellWords, withVariables } from './words.js';

/** A first start, which may make a database, often takes longer than a check's retries allow for. */
const MIN_PATIENCE_SECONDS = 60;

/** Makes the command the last step of the build. */
export function addBuildStep({ devfile: { commands } }: ServiceDraft, step: DevfileCommand): void {
  const group = { kind: 'build', isDefault: true } as const;
  const build = commands.find((command) => groupOf(command)?.kind === 'build');
  if (build?.composite) build.composite.commands?.push(step.id);
  else if (build?.exec) {
    build.exec.group = undefined;
    commands.push({ id: 'build-all', composite: { commands: [build.id, step.id], group } });
  } else if (step.exec) step.exec.group = group;
  commands.push(step);
}

/** A push waits for the service to end, and fails if it does. It runs once in each pod. */
export function runOnce(draft: ServiceDraft): void {
  const { devfile, container } = draft;
  const run = draft.runCommand;
  if (run?.exec) {
    const exec = { ...run.exec, group: undefined, hotReloadCapable: undefined };
    // Only a run command can say which paths are synced.
    if (pushPathsOf(run).length > 0) run.exec.commandLine = `exec ${IDLE.join(' ')}`;
    else devfile.commands.splice(devfile.commands.indexOf(run), 1);
    addBuildStep(draft, { id: 'task', attributes: { [WHEN_CHANGED]: [] }, exec });
    draft.reasons = draft.reasons.filter((reason) => !reason.startsWith('Runs '));
    draft.reasons.push(
      'Runs once in each new pod, before the services that wait for it. `odo run task` runs it again.',
    );
    return;
  }
  // An init container runs to its end. A pod also needs a container that stays.
  draft.addComponent('idle', { container: { image: container.image, command: IDLE, mountSources: false } });
  devfile.commands.push({ id: 'task', apply: { component: RUNTIME } });
  devfile.events = { preStart: ['task'] };
  draft.reasons.push('Runs once in each new pod, before the services that wait for it.');
}

/** A push of a service that runs its own entrypoint waits for the check to pass. */
export function addHealthCheck(draft: ServiceDraft): void {
  const { service, devfile, plan } = draft;
  const check = service.healthCheck;
  if (!check) return;
  if (draft.runCommand) {
    return draft.leaveOut(check, '`healthcheck`', 'odo waits until its port is open');
  }
  if (!plan.isAwaited || plan.isOneShot) return draft.leaveOut(check, '`healthcheck`', 'no service waits for it');
  const [kind, ...test] = check.test;
  const shell = kind?.value === 'CMD-SHELL' ? ['sh', '-c'] : [];
  const words = shellWords(draft, { words: [], written: test }, shell) ?? [];
  const line = withVariables(shell.length > 0 ? shellLine([...shell, words.join(' ')]) : words.map(word).join(' '));
  const seconds = Math.max(Math.ceil(check.patienceSeconds), MIN_PATIENCE_SECONDS);
  const commandLine = [
    'tries=0',
    'until (',
    `  ${line}`,
    '); do',
    `  [ $((tries += 1)) -lt ${seconds} ] || exit 1`,
    '  sleep 1',
    'done',
  ].join('\n');
  // The server that first fills a database listens only on a Unix socket, and must not count.
  const env = test.some(({ value }) => value.includes('pg_isready'))
    ? [{ name: 'PGHOST', value: '127.0.0.1' }]
    : undefined;
  devfile.commands.push({ id: 'healthcheck', exec: { component: RUNTIME, env, commandLine } });
  devfile.events = { postStart: ['healthcheck'] };
}
