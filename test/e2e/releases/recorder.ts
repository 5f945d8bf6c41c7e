import type { Project, Sandbox } from '../../support/index.js';
import { wordsOf, type Words } from '../../support/project.js';
import { shapeOf } from './shape.js';

/** Runs commands with `-o json` in a sandbox, and collects the shapes of what they print. */
export class Recorder {
  readonly shapes: string[] = [];
  readonly commandLines: string[][] = [];
  private count = 0;

  constructor(readonly box: Sandbox) {}

  /** Steps are numbered, since the same command prints other fields as the scenario goes on. */
  note(label: string, value: unknown) {
    this.shapes.push(...shapeOf(value, `${++this.count} ${label} `));
  }

  /** A command that prints one document. `select` leaves out what is no part of odo's promise. */
  json = async (words: Words, project: Project = this.box, select = (document) => document) => {
    const { json } = await project.ok(this.withJson(words));
    this.note(labelOf(words), select(json));
    return json;
  };

  events = async (words: Words, project: Project = this.box) => {
    this.note(labelOf(words), (await project.ok(this.withJson(words))).jsonLines);
  };

  /** A command whose exit code tells something, and which may print a document on either stream. */
  failure = async (words: Words, project: Project = this.box) => {
    const { code, jsonLines, stderr } = await project.odo(this.withJson(words)).then((result) => ({
      ...result,
      jsonLines: result.stdout.startsWith('{\n') ? [result.json] : result.jsonLines,
    }));
    const error = stderr.startsWith('{') ? JSON.parse(stderr) : undefined;
    this.note(labelOf(words), { [`exit ${code}`]: true, stdout: jsonLines, ...(error && { error }) });
  };

  /** A command that runs until stopped. Only the named events count, since which others come first is a race. */
  follow = async (words: Words, keys: string[], meanwhile = async () => {}) => {
    const program = this.box.start(this.withJson(words));
    for (const key of keys) if (!program.stdout.includes(`{"${key}"`)) await program.waitFor(`{"${key}"`);
    await meanwhile();
    const { code, jsonLines } = await program.stop();
    this.note(labelOf(words), { [`exit ${code}`]: keys.map((key) => jsonLines.find((event) => key in event)) });
  };

  private withJson(words: Words) {
    const line = wordsOf(words);
    this.commandLines.push(line);
    return line.toSpliced(line.includes('--') ? line.indexOf('--') : line.length, 0, '-o', 'json');
  }
}

/** The command's words, without the ports and names that differ between sandboxes. */
const labelOf = (words: Words) =>
  `odo ${wordsOf(words)
    .join(' ')
    .replace(/\S*\d\S*/g, '…')}`;
