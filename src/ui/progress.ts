import type { Ora } from 'ora';
import { wantsColour } from './colour.js';
import { printable } from './control-characters.js';
import type { Output } from './output.js';
import { formatBytes } from './units.js';

/** A step that ends sooner than this is only seen as done. */
const SPINNER_DELAY_MS = 250;
const PLAIN_LINE_DELAY_MS = 1000;
/** How often a log that is no terminal gets a new line about a step that has moved on. */
const PLAIN_LINE_INTERVAL_MS = 3000;

interface StepProgress {
  text?: string;
  bytes?: number;
  totalBytes?: number;
}

interface RunningStep extends StepProgress {
  label: string;
  /** Names the component, where there are several. */
  prefix: string;
  lastPrinted?: string;
}

function describeStep({ label, text, bytes, totalBytes }: RunningStep): string {
  let description = text ? `${label}: ${text}` : label;
  if (bytes !== undefined)
    description += ` (${formatBytes(bytes)}${totalBytes ? ` of ${formatBytes(totalBytes)}` : ''})`;
  return description;
}

/** Shows the steps that last: as a spinner on a terminal, else as a plain line now and then. */
export class Progress {
  readonly #steps = new Map<number, RunningStep>();
  #timer?: NodeJS.Timeout;
  #spinner?: Ora;
  #paused = false;

  constructor(public output: Output) {}

  start(id: number, label: string, prefix = ''): void {
    this.#steps.set(id, { label, prefix });
    this.#schedule(this.#animates() ? SPINNER_DELAY_MS : PLAIN_LINE_DELAY_MS);
  }

  update(id: number, progress: StepProgress): void {
    const step = this.#steps.get(id);
    if (step) Object.assign(step, progress);
    this.#retitle();
  }

  end(id: number): void {
    this.#steps.delete(id);
    if (this.#steps.size === 0) this.#hide();
    else this.#retitle();
  }

  /** Takes the spinner off the screen for a line to be printed; its next frame brings it back. */
  clear(): void {
    if (this.#spinner?.isSpinning) this.#spinner.clear();
  }

  pause(): void {
    this.#paused = true;
    this.#hide();
  }

  resume(): void {
    this.#paused = false;
    this.#schedule(SPINNER_DELAY_MS);
  }

  #animates(): boolean {
    return this.output.isTerminal && process.env.TERM !== 'dumb' && this.output.stream.columns > 0;
  }

  #schedule(delayMs: number): void {
    if (this.#timer || this.#paused || this.#steps.size === 0) return;
    this.#timer = setTimeout(() => (this.#animates() ? void this.#spin() : this.#printLines()), delayMs).unref();
  }

  async #spin(): Promise<void> {
    const timer = this.#timer;
    const { default: ora } = await import('ora');
    if (this.#timer !== timer) return;
    this.#spinner = ora({
      stream: this.output.stream,
      color: wantsColour(this.output) && 'cyan',
      indent: 1,
      isEnabled: true,
      // Both would take the keyboard and the signals away from the command.
      discardStdin: false,
      hideCursor: false,
    });
    this.#retitle();
    this.#spinner.start();
  }

  #retitle(): void {
    const latest = this.#spinner && [...this.#steps.values()].at(-1);
    if (this.#spinner && latest) this.#spinner.text = printable(` ${latest.prefix}${describeStep(latest)}`);
  }

  #printLines(): void {
    for (const step of this.#steps.values()) {
      const description = describeStep(step);
      if (description !== step.lastPrinted) this.output.line(`${step.prefix} •  ${description}  ...`);
      step.lastPrinted = description;
    }
    this.#timer = undefined;
    this.#schedule(PLAIN_LINE_INTERVAL_MS);
  }

  #hide(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!this.#spinner) return;
    this.#spinner.indent = 0;
    this.#spinner.stop();
    this.#spinner = undefined;
  }
}
