/** Decides what to say first about a component: its problems, its condition, and why. */
import { ImageBuildError, MAX_SOURCE_WIDTH } from '../base/errors.js';
import { escapeAllButColours } from '../base/escape.js';
import type { ComponentHealth, HealthStatus } from '../base/health.js';
import { errorBody } from '../json/events.js';
import { isOneOff } from '../loop/one-off.js';
import { CommandError } from '../loop/runner.js';
import type { Stage } from '../loop/watch/history.js';
import type { ComponentOverview, ComponentProblem, Condition } from './contract.js';
import { componentOf, type Entry } from './roster.js';

export type Verdict = Pick<ComponentOverview, 'condition' | 'status' | 'reason'>;

const DETAIL_LINES = 200;
const DETAIL_CHARACTERS = 32 * 1024;

const CONDITIONS: Record<HealthStatus, Condition> = {
  crashed: 'broken',
  'build-failed': 'broken',
  pending: 'busy',
  building: 'busy',
  unknown: 'warning',
  starting: 'busy',
  exited: 'idle',
  serving: 'ok',
};

const STATUSES: Record<ComponentProblem['source'], string> = {
  devfile: 'devfile error',
  build: 'build failed',
  run: 'crashed',
  push: 'push failed',
};

function detailOf(output: string | undefined): string | undefined {
  if (!output) return undefined;
  return escapeAllButColours(output.split('\n').slice(-DETAIL_LINES).join('\n').slice(-DETAIL_CHARACTERS));
}

function withShortSource(problem: ComponentProblem): ComponentProblem {
  const { position } = problem;
  if (!position?.sourceLine || position.sourceLine.length <= MAX_SOURCE_WIDTH) return problem;
  return { ...problem, position: { ...position, sourceLine: undefined } };
}

function problemsOfFailure(stage: Stage, error: unknown): ComponentProblem[] {
  const { problems = [], detail, ...body } = errorBody(error);
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) return errors.map((problem) => withShortSource({ ...problem, source: 'devfile' }));
  const isBuild = stage === 'image' || error instanceof CommandError || error instanceof ImageBuildError;
  const source = isBuild ? 'build' : stage === 'configuration' || body.position ? 'devfile' : 'push';
  const output = error instanceof CommandError ? error.output.join('\n') : detail;
  return [withShortSource({ ...body, severity: 'error', source, detail: detailOf(output) })];
}

function problemsOfHealth(health: ComponentHealth, hasFailedPush: boolean): ComponentProblem[] {
  const { commands } = health;
  // A container that runs no command shows only in the component's own health.
  const all = commands.some(({ reason }) => reason === health.reason) ? commands : [health, ...commands];
  return all.flatMap(({ status, cause, reason: message, hint, lastLines }): ComponentProblem[] => {
    const problem = { message, hint, detail: detailOf(lastLines?.join('\n')) };
    if (status === 'crashed') return [{ ...problem, severity: 'error', source: 'run' }];
    if (status === 'build-failed') return hasFailedPush ? [] : [{ ...problem, severity: 'error', source: 'build' }];
    return cause && cause !== 'debugger' ? [{ ...problem, severity: 'warning', source: 'run' }] : [];
  });
}

export function healthOf({ session }: Entry): ComponentHealth {
  return session?.health.current ?? { status: 'pending', reason: 'It has not started yet.', commands: [] };
}

export function problemsOf(entry: Entry): ComponentProblem[] {
  const { history, phase, session, error = session?.failure } = entry;
  if (error !== undefined) return problemsOfFailure('push', error);
  if (phase === 'stopped') return [];
  const failed = (['configuration', 'image', 'push'] as const)
    .filter((stage) => history.failures.has(stage))
    .flatMap((stage) => problemsOfFailure(stage, history.failures.get(stage)));
  const isCurrent = !history.isPushing && !history.isHealthStale;
  const all = [...failed, ...(isCurrent ? problemsOfHealth(healthOf(entry), history.failures.has('push')) : [])];
  const distinct = new Map(all.map((problem) => [JSON.stringify([problem.message, problem.position]), problem]));
  return [...distinct.values()].sort((a, b) => a.severity.localeCompare(b.severity));
}

function waiting({ waitsFor }: Entry): Verdict {
  const names = waitsFor.map((name) => `"${name}"`).join(', ');
  const reason = `It starts when ${names} ${waitsFor.length > 1 ? 'serve' : 'serves'}.`;
  return names
    ? { condition: 'busy', status: 'waiting', reason }
    : { condition: 'busy', status: 'starting', reason: 'Loading.' };
}

function byHealth(entry: Entry, hasWarning: boolean): Verdict {
  const { session, history } = entry;
  const { status, reason, cause, commands } = healthOf(entry);
  const plan = session?.plan;
  if (status === 'serving' && plan && isOneOff(componentOf(entry).devfile, plan)) {
    return { condition: 'idle', status: 'finished', reason: 'Its work is done, and nothing is left to run.' };
  }
  if (status === 'exited') return { condition: 'idle', status: 'finished', reason };
  if (status === 'pending' && plan?.servers.length === 0 && commands.length === 0 && session?.containers) {
    return { condition: 'idle', status: 'idle', reason };
  }
  const isOverdue = status === 'starting' && cause !== 'debugger' && history.saves.at(-1)?.outcome === 'done';
  return { condition: hasWarning || isOverdue ? 'warning' : CONDITIONS[status], status, reason };
}

export function verdictOf(entry: Entry, [problem]: ComponentProblem[]): Verdict {
  const { phase, history, session } = entry;
  if (phase === 'waiting') return waiting(entry);
  if (phase === 'stopped') {
    return {
      condition: problem ? 'broken' : 'idle',
      status: 'stopped',
      reason: problem?.message ?? 'odo no longer watches it.',
    };
  }
  if (session?.context.signal.aborted && problem?.severity !== 'error') {
    return { condition: 'busy', status: 'stopping', reason: history.activity ?? 'The session is ending.' };
  }
  if (history.isPushing || history.saves.length === 0) {
    const status = phase === 'starting' ? 'starting' : 'pushing';
    return { condition: 'busy', status, reason: history.activity ?? 'A push is running.' };
  }
  if (problem?.severity === 'error')
    return { condition: 'broken', status: STATUSES[problem.source], reason: problem.message };
  if (history.isHealthStale) return { condition: 'busy', status: 'starting', reason: 'Waiting for the application.' };
  return byHealth(entry, problem !== undefined);
}
