import type { Scripts } from '../../catalog/fit/node/manifest.js';
import { programsBehind, programsIn, scriptCalledBy, textOf } from '../../catalog/fit/programs.js';
import { projectIn } from '../../catalog/fit/project.js';
import { scriptsOf } from '../../catalog/fit/reloading.js';
import type { Component } from '../../component/component.js';
import type { ExecAction } from '../actions.js';

/** Servers that listen on the loopback unless they get these arguments. */
const ARGUMENTS: [RegExp, string][] = [
  [/^(vite|vitepress|astro|nux[ti]|react-router|ng serve|webpack(-dev-server| serve)|parcel)\b/, '--host 0.0.0.0'],
  [/^next\b/, '--hostname 0.0.0.0'],
  [/\b(uvicorn|flask|fastapi|artisan serve|jekyll serve)\b/, '--host 0.0.0.0'],
  [/\bgunicorn\b/, '--bind 0.0.0.0'],
  [/\brails (s|server)\b/, '--binding 0.0.0.0'],
  [/\bhugo serve/, '--bind 0.0.0.0'],
  [/\bquarkus(:dev|Dev| dev)\b/, '-Dquarkus.http.host=0.0.0.0'],
  [/\brunserver$/, '0.0.0.0:8000'],
];
const LOOPBACK = /\b(127\.0\.0\.1|localhost)\b/;

function betterLine(line: string, scripts: Scripts): string | undefined {
  const [program, ...others] = programsIn(line);
  if (!program || others.length > 0) return undefined;
  // A debugger's address should stay on the loopback, and a URL is one that the application calls.
  const words = line.split(' ');
  const address = words.findIndex((word) => LOOPBACK.test(word) && !/inspect|jdwp|:\/\/|^[A-Z_]+=/.test(word));
  if (address !== -1 && !/debugpy|dlv/.test(line)) {
    return words.with(address, words[address]?.replace(LOOPBACK, '0.0.0.0') ?? '').join(' ');
  }
  const last = programsBehind(line, scripts).at(-1);
  const added = last && ARGUMENTS.find(([pattern]) => pattern.test(textOf(last)))?.[1];
  const needsDashes = program.name === 'npm' && scriptCalledBy(program, scripts) && !program.args.includes('--');
  return added && `${line}${needsDashes ? ' --' : ''} ${added}`;
}

/** The command line that makes a known server listen on every address. */
export function listenEverywhereHint(component: Component, { exec }: ExecAction): string | undefined {
  const line = betterLine(exec.commandLine.trim(), scriptsOf(projectIn(component.syncFolder ?? component.folder)));
  return line && `Change its commandLine to: ${line}`;
}
