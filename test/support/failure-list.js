import { appendFileSync } from 'node:fs';
import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

const MESSAGE_LENGTH = 240;

/** A Vitest reporter that adds a line for each failure to a file. `.ci/run` prints it last. */
export class FailureList {
  constructor(file) {
    this.file = file;
  }

  onTestRunEnd(modules, unhandledErrors) {
    for (const module of modules) {
      const file = `${module.project.name} ${relative('test', module.moduleId)}`;
      for (const group of [module, ...module.children.allSuites()]) this.add(file, group.errors());
      for (const test of module.children.allTests('failed')) this.add(`${file} > ${test.name}`, test.result().errors);
    }
    this.add('unhandled', unhandledErrors);
  }

  add(place, [error]) {
    if (!error) return;
    const line = error.stacks?.findLast(({ file }) => file.includes('.test.'))?.line;
    const message = stripVTControlCharacters(error.message ?? '').replace(/\s+/g, ' ');
    appendFileSync(this.file, `${place}${line ? ` (line ${line})` : ''}: ${message.slice(0, MESSAGE_LENGTH)}\n`);
  }
}
