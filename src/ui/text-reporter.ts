import type { WorkflowEvent } from '../base/events.js';
import { paint, type Colour } from './colour.js';
import { formatDisplay } from './display.js';
import { formatFailure, formatProblem } from './failure.js';
import { stderr, stdout, type Output } from './output.js';
import { Progress } from './progress.js';
import { openTerminal, type Reporter } from './reporter.js';
import type { Display, Terminal } from './ui.js';
import { formatDuration } from './units.js';

const PREFIX_COLOURS: Colour[] = ['cyan', 'magenta', 'blue', 'yellow', 'green'];

/** Output for people. As in odo, progress and results go to standard output, warnings and errors to standard error. */
export class TextReporter implements Reporter {
  readonly json = false;
  readonly #progress: Progress;
  readonly #components: string[] = [];
  readonly #notes = new Set<string>();

  /** @param printsData keeps progress off standard output */
  constructor(printsData = false) {
    this.#progress = new Progress(printsData ? stderr : stdout);
  }

  result<T>(value: T, forPeople?: (value: T) => Display): void {
    const pieces = formatDisplay(forPeople?.(value));
    if (pieces.length > 0) this.#print(stdout, pieces.join('\n'));
  }

  done(message: string): void {
    this.#print(stdout, ` ${paint(stdout, 'green', '✓')}  ${message}`);
  }

  item(_value: unknown, text?: string): void {
    if (text !== undefined) this.#print(stdout, text);
  }

  terminal(): Terminal {
    return openTerminal();
  }

  hideProgress(): void {
    this.#progress.pause();
  }

  report(event: WorkflowEvent): void {
    const { output } = this.#progress;
    const print = (text: string, to = output): void => this.#print(to, text, event.component);
    const terminalText = output.isTerminal ? event.terminalText : undefined;
    switch (event.type) {
      case 'step-start':
        return this.#progress.start(event.id, event.label, this.#prefix(output, event.component));
      case 'step-progress':
        return this.#progress.update(event.id, event);
      case 'step-end': {
        this.#progress.end(event.id);
        const mark = event.ok ? paint(output, 'green', '✓') : paint(output, 'red', '✗');
        return print(` ${mark}  ${event.label} ${paint(output, 'dim', `[${formatDuration(event.durationMs)}]`)}`);
      }
      case 'info':
        return print(terminalText ?? event.text);
      case 'note':
        if (!this.#notes.has(event.text)) print(event.text, stderr);
        return void this.#notes.add(event.text);
      case 'marker':
        return output.isTerminal ? undefined : print(event.text);
      case 'success':
        return print(` ${paint(output, 'green', '✓')}  ${terminalText ?? event.text}`);
      case 'warning':
        return print(formatProblem(stderr, { severity: 'warning', ...event.problem }), stderr);
      case 'failure':
        return print(formatFailure(stderr, event.error), stderr);
      case 'output':
        return event.quiet ? undefined : this.#log(event.stream === 'stderr' ? stderr : output, event);
      case 'app-log':
        return this.#log(output, event, `${paint(output, 'dim', `${event.container}:`)} `);
      case 'forwarding': {
        const { localAddress, localPort, containerPort, url } = event.port;
        const link = url ? `  ${paint(output, 'cyan', url)}` : '';
        return print(` -  Forwarding from ${localAddress}:${localPort} -> ${containerPort}${link}`);
      }
      case 'watching':
        return print(`Watching for changes in ${event.folder}`);
      case 'dashboard':
        return print(terminalText ?? `Dashboard at ${event.url} (open ${event.launchFile}, which adds the token)`);
    }
  }

  fail(error: unknown): void {
    this.#progress.pause();
    stderr.line(formatFailure(stderr, error));
  }

  note(text: string): void {
    this.#print(stderr, text);
  }

  async whilePaused<T>(work: () => Promise<T>): Promise<T> {
    this.#progress.pause();
    try {
      return await work();
    } finally {
      this.#progress.resume();
    }
  }

  close(): void {
    this.#progress.pause();
  }

  #print(output: Output, text: string, component?: string): void {
    this.#progress.clear();
    const prefix = this.#prefix(output, component);
    output.line(prefix ? prefix + text.split('\n').join(`\n${prefix}`) : text);
  }

  #log(output: Output, { text, component }: { text: string; component?: string }, label = ''): void {
    this.#progress.clear();
    output.logLine(text, this.#prefix(output, component) + label);
  }

  #prefix(output: Output, component: string | undefined): string {
    if (component === undefined) return '';
    if (!this.#components.includes(component)) this.#components.push(component);
    const colour = PREFIX_COLOURS[this.#components.indexOf(component) % PREFIX_COLOURS.length] ?? 'cyan';
    return `${paint(output, colour, `[${component}]`)} `;
  }
}
