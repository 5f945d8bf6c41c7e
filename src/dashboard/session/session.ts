import { signal } from '@preact/signals';
import type { Operation, OperationRequest, Overview } from '../../api/contract.js';
import { LogStore } from '../log/store.js';
import { Connection, isRefused } from './connection.js';

/** `silent`: reconnecting has failed for so long that odo was probably killed. `refused`: the token never worked. */
export type SessionState = 'connecting' | 'live' | 'reconnecting' | 'silent' | 'ended' | 'refused';

const RETRY_PAUSES_MS = [100, 250, 500, 1000, 1000, 2000];
const LONGEST_PAUSE_MS = 3000;

/** The page's copy of a running `watch` or `dev`, kept current across connections. */
export class Session {
  readonly state = signal<SessionState>('connecting');
  readonly overview = signal<Overview | undefined>(undefined);
  private readonly logs = new Map<string, LogStore>();
  private logCursor = 0;
  private connection?: Connection;

  constructor(private readonly token: string) {}

  logOf(component: string): LogStore {
    const store = this.logs.get(component) ?? new LogStore();
    this.logs.set(component, store);
    return store;
  }

  /** Connects, and reconnects until the session has ended. */
  async follow(): Promise<void> {
    for (let failures = 0; ; failures++) {
      const { closed } = new Connection(this.token, (connection) => {
        failures = 0;
        this.connection = connection;
        Promise.all([this.followOverview(connection), this.followLogs(connection)]).catch(() => connection.close());
      });
      const how = await closed;
      this.connection = undefined;
      if (how === 'ended') break;
      const pauseMs = RETRY_PAUSES_MS[failures];
      if (pauseMs === undefined) this.state.value = 'silent';
      else if (this.overview.value) this.state.value = 'reconnecting';
      if (await isRefused(this.token)) break;
      await new Promise((resolve) => setTimeout(resolve, pauseMs ?? LONGEST_PAUSE_MS));
    }
    this.state.value = this.overview.value ? 'ended' : 'refused';
  }

  async start(request: OperationRequest): Promise<Operation> {
    return this.connected().call('operation/start', { ...request, events: false });
  }

  async cancel({ operationId }: Operation): Promise<Operation> {
    return this.connected().call('operation/cancel', { operationId });
  }

  private connected(): Connection {
    if (!this.connection) throw new Error('The page is not connected to odo.');
    return this.connection;
  }

  private async followOverview(connection: Connection): Promise<never> {
    for (let after: number | undefined; ;) {
      const overview = await connection.call('session/overview', { after });
      after = overview.version;
      this.overview.value = overview;
      this.state.value = 'live';
    }
  }

  private async followLogs(connection: Connection): Promise<never> {
    for (;;) {
      const { lines, next, truncated } = await connection.call('session/logs', { after: this.logCursor });
      for (const component of truncated) this.logOf(component).noteGap();
      for (const line of lines) this.logOf(line.component).add(line);
      this.logCursor = next;
    }
  }
}
