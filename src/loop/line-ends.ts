import { closeSync, lstatSync, openSync, readSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { shellQuote } from '../base/shell.js';
import type { Component } from '../component/component.js';
import type { ExecCommand } from '../devfile/model.js';

const CANNOT_RUN = /not found|No such file|bad interpreter|cannot execute|can't execute/;
const SOURCE_PREFIX = /^\$\{?PROJECTS?_(SOURCE|ROOT)\}?\/?|^\/projects(\/|$)/;
const MAX_CANDIDATES = 50;

function hasWindowsLineEnds(path: string): boolean {
  if (!lstatSync(path).isFile()) return false;
  const head = Buffer.alloc(512);
  const descriptor = openSync(path, 'r');
  try {
    const text = head.toString('latin1', 0, readSync(descriptor, head));
    return (text.startsWith('#!') || path.endsWith('.sh')) && /^[^\n]*\r\n/.test(text);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * A script that starts with `#!/bin/sh\r` is "not found". If a failed command or its output names such a script of
 * the project, returns what to do about it.
 */
export function lineEndsHint(component: Component, exec: ExecCommand, output: readonly string[]): string | undefined {
  const text = [exec.commandLine, ...output.filter((line) => CANNOT_RUN.test(line))].join(' ');
  const workingDir = (exec.workingDir ?? '').replace(SOURCE_PREFIX, '');
  for (const word of [...new Set(text.split(/[\s;&|()'":]+/))].slice(0, MAX_CANDIDATES)) {
    try {
      const root = realpathSync(component.syncFolder ?? component.folder);
      const path = realpathSync(
        resolve(root, SOURCE_PREFIX.test(word) ? '' : workingDir, word.replace(SOURCE_PREFIX, '')),
      );
      const name = relative(root, path).split(sep).join('/');
      if (name.startsWith('../') || isAbsolute(name) || !hasWindowsLineEnds(path)) continue;
      return (
        `${name} has Windows line ends (CRLF), so it cannot run as a script. Convert it with \`dos2unix ${shellQuote(name)}\`` +
        ` or your editor, and add \`${name} text eol=lf\` to .gitattributes.`
      );
    } catch {
      // Most words name no file.
    }
  }
  return undefined;
}
