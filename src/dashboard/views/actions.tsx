import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import type { ComponentOverview, Condition, Operation, OperationRequest } from '../../api/contract.js';
import { Icon, type IconName } from '../parts/icon.js';
import type { Controls } from './controls.js';

const OUTCOMES: Record<Operation['status'], [Condition, string]> = {
  running: ['busy', 'is running'],
  succeeded: ['ok', 'succeeded'],
  failed: ['broken', 'failed'],
  cancelled: ['idle', 'was cancelled'],
};

const SUBJECTS: Partial<Record<Operation['kind'], string>> = {
  push: 'The push',
  restart: 'The restart',
  debug: 'Switching debugging',
};

/** It outlives a component's view, so that a dismissed result does not come back with it. */
const dismissedIds = signal<readonly string[]>([]);

interface Props {
  component: ComponentOverview;
  controls: Controls;
}

export function ActionBar({ component, controls }: Props): VNode {
  const { commands, debug, paused } = component;
  const disabled = !controls.canAct(component);
  const tests = commands.find(({ group, isDefault }) => group === 'test' && isDefault);
  const button = (icon: IconName, label: string, title: string, request: OperationRequest): VNode => (
    <button disabled={disabled} title={title} onClick={() => controls.start(request)}>
      <Icon name={icon} />
      {label}
    </button>
  );
  return (
    <div class="actions" role="group" aria-label="Actions">
      {button('push', 'Push', 'Send what has changed', { kind: 'push' })}
      {button('rebuild', 'Rebuild', 'Build and restart, even if nothing has changed', {
        kind: 'push',
        forceBuild: true,
      })}
      {button('restart', 'Restart', 'Restart the application without building', { kind: 'restart' })}
      {tests && button('run', 'Test', `Run the command "${tests.id}"`, { kind: 'run', command: tests.id })}
      <button
        role="switch"
        aria-checked={debug === 'on'}
        disabled={disabled || debug === 'unavailable'}
        title={debug === 'unavailable' ? 'The devfile has no debug command' : 'Run the debug command instead'}
        onClick={() => controls.start({ kind: 'debug', enabled: debug !== 'on' })}
      >
        Debug
      </button>
      <button
        role="switch"
        aria-checked={paused}
        disabled={disabled}
        title="Hold saves back until this is switched off"
        onClick={() => controls.start({ kind: paused ? 'resume' : 'pause' })}
      >
        Pause syncing
      </button>
    </div>
  );
}

function Dismiss({ onClick }: { onClick: () => void }): VNode {
  return (
    <button class="quiet" aria-label="Dismiss" onClick={onClick}>
      <Icon name="close" />
    </button>
  );
}

/** The operations that run, and how the latest one ended. */
export function Activity({ controls }: { controls: Controls }): VNode {
  // The switch shows the result of a pause, and the log is followed anyway.
  const operations = controls.operations.filter(({ kind, command }) => SUBJECTS[kind] ?? command);
  const latest = operations.at(-1);
  const shown = operations.filter(
    (operation) =>
      operation.status === 'running' || (operation === latest && !dismissedIds.value.includes(latest.operationId)),
  );
  return (
    <div class="activity" role="status" aria-label="Activity">
      {controls.refusal.value && (
        <p data-condition="broken">
          <Icon name="broken" />
          <span>{controls.refusal.value}</span>
          <Dismiss onClick={() => (controls.refusal.value = undefined)} />
        </p>
      )}
      {shown.map((operation) => {
        const { operationId, kind, command, status, error } = operation;
        const [condition, outcome] = OUTCOMES[status];
        return (
          <p key={operationId} data-condition={condition}>
            <Icon name={condition} />
            <span>
              {SUBJECTS[kind] ?? `The command "${command}"`} {outcome}.{' '}
              {error && <span class="muted">{[error.message, error.hint].filter(Boolean).join(' ')}</span>}
            </span>
            {command && (
              <button class="link" onClick={() => controls.showOutput(operation)}>
                Only its output
              </button>
            )}
            {status === 'running' ? (
              <button class="link" onClick={() => controls.cancel(operation)}>
                Cancel
              </button>
            ) : (
              <Dismiss onClick={() => (dismissedIds.value = [...dismissedIds.value, operationId])} />
            )}
          </p>
        );
      })}
    </div>
  );
}
