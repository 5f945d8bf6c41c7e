import { type ErrorBody, type Problem, messageOf, ProblemsError, UserError } from '../base/errors.js';
import type { WorkflowEvent } from '../base/events.js';
import { NO_TIMESTAMP, envelope } from './envelope.js';
import { unlessEmpty } from '../base/data.js';

/** One line of odo's event stream: a single key, whose payload has the time as `<unix seconds>.<6 digits>`. */
export function streamEvent(key: string, payload: object): object {
  const seconds = (performance.timeOrigin + performance.now()) / 1000;
  return { [key]: { ...payload, timestamp: seconds.toFixed(6) } };
}

/** The key and payload of an event in the stream. Progress events have none. */
export function eventEntry(
  event: WorkflowEvent,
  describe: (error: unknown) => string,
): [key: string, payload: object] | undefined {
  switch (event.type) {
    case 'command-start':
    case 'command-end': {
      const { commandId, container, commandLine, groupKind } = event.command;
      const payload = { commandId, componentName: container, commandLine, groupKind };
      if (event.type === 'command-start') return ['devFileCommandExecutionBegin', payload];
      return ['devFileCommandExecutionComplete', { ...payload, error: event.error }];
    }
    case 'output':
      return ['logText', { text: event.text, stream: event.stream }];
    case 'app-log':
      return ['logText', { text: event.text, stream: 'stdout', container: event.container }];
    case 'failure':
      return ['reportError', { error: describe(event.error) }];
    case 'health':
      return ['health', event.health];
    case 'forwarding':
      return ['portForwarding', event.port];
    case 'watching':
      return ['watching', { folder: event.folder }];
    case 'dashboard':
      return ['dashboard', { url: event.url, tokenFile: event.tokenFile, launchFile: event.launchFile }];
    default:
      return undefined;
  }
}

/** The document on standard error when a command fails. */
export function error(failure: UserError, message: string, warnings: readonly Problem[]): object {
  return { ...envelope('Error', NO_TIMESTAMP), ...errorBody(failure), message, warnings: unlessEmpty([...warnings]) };
}

export function errorBody(error: unknown): ErrorBody {
  if (!(error instanceof UserError)) return { message: messageOf(error) };
  const { message, hint, detail, position } = error;
  return { message, hint, detail, position, problems: error instanceof ProblemsError ? error.problems : undefined };
}

export function eventBody(event: WorkflowEvent): object {
  return event.type === 'failure' ? { ...event, error: errorBody(event.error) } : event;
}
