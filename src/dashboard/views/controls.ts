import { signal } from '@preact/signals';
import { JSONRPCErrorException } from 'json-rpc-2.0';
import type { ComponentOverview, Operation, OperationRequest } from '../../api/contract.js';
import { messageOf } from '../../base/errors.js';
import type { LogViewState } from '../log/view-state.js';
import type { Session } from '../session/session.js';

/** Sends one component's requests, and keeps the reason if one is refused. */
export class Controls {
  readonly refusal = signal<string | undefined>(undefined);

  constructor(
    private readonly session: Session,
    private readonly name: string,
    private readonly log: LogViewState,
  ) {}

  get operations(): Operation[] {
    return this.session.overview.value?.operations.filter(({ component }) => component === this.name) ?? [];
  }

  canAct({ phase }: ComponentOverview): boolean {
    return (phase === 'starting' || phase === 'running') && this.session.state.value === 'live';
  }

  start(request: OperationRequest): void {
    // A filter would hide the output.
    if (request.kind === 'run') this.log.show({});
    this.report(this.session.start({ ...request, component: this.name }));
  }

  cancel(operation: Operation): void {
    this.report(this.session.cancel(operation));
  }

  showOutput({ operationId }: Operation): void {
    this.log.show({ operationId });
  }

  private report(request: Promise<unknown>): void {
    this.refusal.value = undefined;
    request.catch((error: unknown) => {
      const data = error instanceof JSONRPCErrorException ? (error.data as { hint?: string } | undefined) : undefined;
      this.refusal.value = [messageOf(error), data?.hint].filter(Boolean).join(' ');
    });
  }
}
