import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../base/errors.js';
import type { Context } from '../base/context.js';
import { checkCommandId } from '../workflows/control.js';
import type { WatchSession } from '../loop/watch/session.js';
import type { Client, Clients } from './client.js';
import type { ErrorBody } from '../base/errors.js';
import { errorBody, eventBody } from '../json/events.js';
import { RequestError } from './errors.js';
import type { OperationRequest } from './params.js';

export interface OperationState {
  operationId: string;
  kind: OperationRequest['kind'];
  status: 'running' | 'succeeded' | 'failed' | 'cancelled';
  error?: ErrorBody;
}

type Listener = Pick<Context, 'emit' | 'signal'>;

interface Operation {
  state: OperationState;
  cancelling: AbortController;
  ended: Promise<void>;
}

const MAX_RUNNING = 32;
const KEPT_ENDED = 100;

/** Long work: accepted at once, reported through notifications, and open to cancelling. */
export class Operations {
  private readonly byId = new Map<string, Operation>();

  constructor(
    private readonly session: WatchSession,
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
    try {
      if (request.kind === 'run') checkCommandId(this.session, request.command);
    } catch (error) {
      throw error instanceof UserError ? new RequestError('invalid', error.message, { hint: error.hint }) : error;
    }
    for (const { operationId } of ended.slice(0, -KEPT_ENDED)) this.byId.delete(operationId);
    const state: OperationState = { operationId: randomUUID(), kind: request.kind, status: 'running' };
    const cancelling = new AbortController();
    this.byId.set(state.operationId, { state, cancelling, ended: this.perform(state, request, cancelling, owner) });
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
    state: OperationState,
    request: OperationRequest,
    cancelling: AbortController,
    owner: Client | undefined,
  ): Promise<void> {
    const { signal } = cancelling;
    const tell = (method: string, params: object): void => {
      for (const client of owner ? [owner] : this.clients.all()) client.notify(method, params);
    };
    const context: Listener = {
      signal,
      emit: (event) => tell('operation/event', { operationId: state.operationId, event: eventBody(event) }),
    };
    const cancel = (): void => cancelling.abort();
    // Following logs never ends by itself, so it stops when its client is gone.
    const endings = [this.session.context.signal, ...(owner && request.kind === 'logs' ? [owner.forgotten] : [])];
    for (const ending of endings) ending.addEventListener('abort', cancel);
    try {
      // The acceptance goes out before the first event.
      await nextTurn();
      for (const ending of [...endings, signal]) ending.throwIfAborted();
      await this.work(context, request);
      state.status = signal.aborted ? 'cancelled' : 'succeeded';
    } catch (error) {
      const cancelled = [...endings, signal].some(({ aborted }) => aborted);
      Object.assign(state, cancelled ? { status: 'cancelled' } : { status: 'failed', error: errorBody(error) });
    }
    for (const ending of endings) ending.removeEventListener('abort', cancel);
    tell('operation/finished', state);
  }

  private work(context: Listener, request: OperationRequest): Promise<void> {
    if (request.kind === 'push') return this.session.push(context, { forceBuild: request.forceBuild });
    if (request.kind === 'run') return this.session.run(context, request.command);
    return this.session.followLogs(context);
  }
}
