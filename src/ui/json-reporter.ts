import type { Problem } from '../base/errors.js';
import type { WorkflowEvent } from '../base/events.js';
import { errorDocument, failureMessage, formatProblem } from './failure.js';
import { stderr, stdout } from './output.js';
import { openTerminal, type Reporter } from './reporter.js';
import type { Terminal } from './ui.js';
import { streamEvent } from '../json/events.js';
import * as json from '../json/index.js';
import { stringifyJson } from '../base/json.js';

/** `-o json`: standard output holds JSON alone. */
export class JsonReporter implements Reporter {
  readonly json = true;
  /** Held back until there is a result, so that after an early failure standard error is one JSON document. */
  #warnings: Problem[] = [];
  #streaming = false;

  constructor(readonly streamsEvents: boolean) {}

  result(value: unknown): void {
    stdout.line(stringifyJson(value ?? null, undefined, '\t'));
  }

  done(message: string, details?: { name: string; kind: string }): void {
    if (this.streamsEvents) return;
    this.result(json.success(message, details));
  }

  item(value: unknown): void {
    this.#startStream();
    stdout.line(JSON.stringify(value));
  }

  terminal(): Terminal {
    return openTerminal();
  }

  report(event: WorkflowEvent): void {
    if (event.type === 'warning') {
      this.#warnings.push({ severity: 'warning', ...event.problem });
      if (this.#streaming) this.#releaseWarnings();
      return;
    }
    if (!this.streamsEvents) {
      if (event.type === 'failure') this.#warnings.push({ severity: 'error', message: failureMessage(event.error) });
      return;
    }
    if (event.type === 'step-start') this.#streaming = true;
    const [key, payload] = json.eventEntry(event, failureMessage) ?? [];
    if (!key) return;
    const entry = streamEvent(key, { ...payload, component: event.component });
    if (event.type !== 'app-log' && event.type !== 'output') return this.item(entry);
    this.#startStream();
    stdout.logLine(JSON.stringify(entry));
  }

  fail(error: unknown): void {
    const warnings = this.#warnings.splice(0);
    if (this.#streaming) this.item(streamEvent('reportError', { error: failureMessage(error) }));
    stderr.line(JSON.stringify(errorDocument(error, warnings), undefined, '\t'));
  }

  note(text: string): void {
    stderr.line(text);
  }

  whilePaused<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  close(): void {
    this.#releaseWarnings();
  }

  #startStream(): void {
    this.#streaming = true;
    this.#releaseWarnings();
  }

  #releaseWarnings(): void {
    for (const warning of this.#warnings.splice(0)) stderr.line(formatProblem(stderr, warning));
  }
}
