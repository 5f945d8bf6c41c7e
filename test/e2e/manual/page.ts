/**
 * Follows a page of the manual as a reader would. What a fenced block means depends on the words after its fence:
 *
 * - `sh`: commands that must succeed. A `cd` lasts.
 * - `sh running`: a command that runs until the comment `<!-- stop -->`.
 * - `text output`: lines that the commands before it print.
 * - `diff file=PATH`: an edit of that file. With any other language, the whole file.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { shellQuote } from '../../../src/base/shell.js';
import { type Program, ROOT, type Sandbox } from '../../support/index.js';

const STEP = /^```(?<kind>.*)\n(?<body>[^]*?)^```(?:\s+```text output\n(?<output>[^]*?)^```)?|<!-- stop -->/gm;

export const readPage = (name: string) => readFileSync(join(ROOT, 'docs', name), 'utf8');

/** By heading, the text up to the next one. The title's is the introduction. */
export function sectionsOf(page: string): Record<string, string> {
  return Object.fromEntries(page.split(/^#+ /m).map((section) => [section.split('\n', 1)[0], section]));
}

export class Reader {
  /** The command that was left running. */
  running?: Program;
  private readonly env;

  /** @param adapt puts the test's own addresses into a block */
  constructor(
    private readonly box: Sandbox,
    private folder = box.dir,
    private readonly adapt: (text: string, reader: Reader) => string | Promise<string> = (text) => text,
  ) {
    const launcher = `#!/bin/sh\nexec ${[...box.node, box.cli].map(shellQuote).join(' ')} "$@"\n`;
    box.write({ [join(box.root, 'bin/odo')]: launcher }, 0o755);
    this.env = { PATH: `${join(box.root, 'bin')}:${box.env.PATH}` };
  }

  async follow(text: string) {
    const steps = [...text.matchAll(STEP)];
    expect(steps.length).toBeGreaterThan(0);
    for (const { kind, body, output } of steps.map(({ groups }) => groups!)) {
      if (kind === undefined) expect((await this.running!.stop()).code).toBe(0);
      else await this.take(kind, await this.adapt(body, this), output?.trim().split('\n') ?? []);
    }
  }

  private async take(kind: string, body: string, lines: string[]) {
    const file = /file=(\S+)/.exec(kind)?.[1];
    if (file) return this.box.write({ [file]: kind.startsWith('diff') ? edited(this.box.read(file), body) : body });
    if (kind === 'sh running') return void (this.running = this.start(`exec ${body}`));
    expect(kind).toBe('sh');
    const check = async () => {
      const output = await this.run(body);
      for (const line of lines) expect(output).toContain(line);
      return true;
    };
    // A reader asks after the save has arrived.
    await (body.startsWith('curl') ? expect.poll(check, { interval: 200 }).toBe(true) : check());
  }

  private start(script: string, stdin?: string) {
    return this.box.spawn(['bash', '-e', '-o', 'pipefail', '-c', script], { cwd: this.folder, env: this.env, stdin });
  }

  private async run(commands: string) {
    const note = join(this.box.root, 'folder');
    const { output } = await this.start(`${commands}pwd >${shellQuote(note)}`, '').succeeded();
    this.folder = this.box.read(note).trim();
    return output;
  }
}

function edited(text: string, diff: string) {
  const [before, after] = ['-', '+'].map((sign) =>
    diff.split('\n').flatMap((line) => (line.startsWith(sign) ? line.slice(1) : [])),
  );
  expect(text).toContain(before.join('\n'));
  return text.replace(before.join('\n'), () => after.join('\n'));
}
