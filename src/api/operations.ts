import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../base/errors.js';
import type { WorkflowEvent } from '../base/events.js';
import { canDebug, checkCommandId } from '../workflows/control.js';
import type { Requester, WatchSession } from '../loop/watch/session.js';
import {
  followLogs,
  pauseSyncing,
  restartApplication,
  resumeSyncing,
  runBesideLoop,
  setDebugging,
} from '../loop/watch/session-actions.js';
import type { Client, Clients } from './client.js';
import { errorBody, eventBody } from '../json/events.js';
import { RequestError } from './errors.js';
import type { Operation as OperationState, OperationRequest } from './contract.js';
import type { LogRecorder } from './log-recorder.js';
import { pickEntry, sessionOf } from './pick.js';
import type { Roster } from './roster.js';

interface Operation {
  state: OperationState;
  cancelling: AbortController;
  ended: Promise<void>;
}

const MAX_RUNNING = 32;
const KEPT_ENDED = 100;

function check(session: WatchSession, request: OperationRequest): void {
  if (request.kind === 'debug' && request.enabled && !canDebug(session.target.component, session.options)) {
    throw new RequestError('invalid', 'The devfile has no debug command.', {
      hint: 'Add a command with `group: {kind: debug}`.',
    });
  }
  try {
    if (request.kind === 'run') checkCommandId(session, request.command);
  } catch (error) {
    throw error instanceof UserError ? new RequestError('invalid', error.message, { hint: error.hint }) : error;
  }
}

async function work(session: WatchSession, requester: Requester, request: OperationRequest): Promise<void> {
  switch (request.kind) {
    case 'push':
      return session.push(requester, { forceBuild: request.forceBuild });
    case 'run':
      return runBesideLoop(session, requester, request.command);
    case 'restart':
      return restartApplication(session, requester);
    case 'debug':
      return setDebugging(session, requester, request.enabled);
    case 'pause':
      return pauseSyncing(session);
    case 'resume':
      return resumeSyncing(session, requester);
    case 'logs':
      return followLogs(session, requester);
  }
}

/** Long work: accepted at once, reported through notifications, and open to cancelling. */
export class Operations {
  private readonly byId = new Map<string, Operation>();

  constructor(
    private readonly roster: Roster,
    private readonly recorder: LogRecorder,
    private readonly clients: Clients,
  ) {}

  /** @param owner receives its events; without an owner, every client does */
  start(request: OperationRequest, owner?: Client): OperationState {
    const states = this.list();
    const ended = states.filter(({ status }) => status !== 'running');
    if (states.length - ended.length >= MAX_RUNNING) {
      throw new RequestError('busy', `${MAX_RUNNING} operations are running.`, {
        hint: 'Cancel one, or wait for one.',
      });
    }
    const entry = pickEntry(this.roster, request.component);
    const session = sessionOf(entry);
    check(session, request);
    for (const { operationId } of ended.slice(0, -KEPT_ENDED)) this.byId.delete(operationId);
    const state: OperationState = {
      operationId: randomUUID(),
      kind: request.kind,
      component: entry.name,
      command: request.kind === 'run' ? request.command : undefined,
      status: 'running',
    };
    const cancelling = new AbortController();
    this.byId.set(state.operationId, {
      state,
      cancelling,
      ended: this.perform(session, state, request, cancelling, owner),
    });
    this.roster.changes.notify();
    return { ...state };
  }

  list(): OperationState[] {
    return [...this.byId.values()].map(({ state }) => state);
  }

  get(operationId: string): OperationState {
    return this.find(operationId).state;
  }

  /** Only requests the cancellation. `operation/finished` is sent when it has ended. */
  cancel(operationId: string): OperationState {
    const { state, cancelling } = this.find(operationId);
    cancelling.abort();
    return state;
  }

  async cancelAll(): Promise<void> {
    const operations = [...this.byId.values()];
    for (const { cancelling } of operations) cancelling.abort();
    await Promise.all(operations.map(({ ended }) => ended));
  }

  private find(operationId: string): Operation {
    const operation = this.byId.get(operationId);
    if (operation) return operation;
    throw new RequestError('unknown', 'No operation has this id, or it ended long ago.');
  }

  private async perform(
    session: WatchSession,
    state: OperationState,
    request: OperationRequest,
    cancelling: AbortController,
    owner: Client | undefined,
  ): Promise<void> {
    const { signal } = cancelling;
    const tell = (method: string, params: object): void => {
      for (const client of owner ? [owner] : this.clients.all()) client.notify(method, params);
    };
    const { operationId, component, command } = state;
    const record = (event: WorkflowEvent): void => {
      if (command) this.recorder.noticeCommand({ component, name: command, operationId }, event);
    };
    const emit = (event: WorkflowEvent): void => {
      record(event);
      if (request.events !== false) tell('operation/event', { operationId, event: eventBody(event) });
    };
    const cancel = (): void => cancelling.abort();
    // Following logs never ends by itself, so it stops when its client is gone.
    const endings = [session.context.signal, ...(owner && request.kind === 'logs' ? [owner.forgotten] : [])];
    for (const ending of endings) ending.addEventListener('abort', cancel);
    try {
      // The acceptance goes out before the first event.
      await nextTurn();
      for (const ending of [...endings, signal]) ending.throwIfAborted();
      await work(session, { signal, emit }, request);
      state.status = signal.aborted ? 'cancelled' : 'succeeded';
    } catch (error) {
      const cancelled = [...endings, signal].some(({ aborted }) => aborted);
      Object.assign(state, cancelled ? { status: 'cancelled' } : { status: 'failed', error: errorBody(error) });
      if (!cancelled) record({ type: 'failure', error });
    }
    for (const ending of endings) ending.removeEventListener('abort', cancel);
    tell('operation/finished', state);
    this.roster.changes.notify();
  }
}
