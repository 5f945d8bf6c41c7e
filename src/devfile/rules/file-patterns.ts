import { isList } from '../../base/data.js';
import { SYNC_BACK, WHEN_CHANGED } from '../file-patterns.js';
import type { Findings } from '../findings.js';
import type { Attributes, Devfile } from '../model.js';
import { positionOf } from '../places.js';
import { mountsSources } from '../query.js';

type Owner = { attributes?: Attributes };

/** Why a pattern can never match, and what to write instead. */
function faultOf(pattern: unknown): [message: string, hint: string] | undefined {
  if (typeof pattern !== 'string') return ['A pattern must be text.', 'Put it in quotes.'];
  const path = pattern.replace(/^!/, '');
  if (!path.trim()) return ['This pattern is empty.', 'Remove it. A pattern that starts with ! needs quotes in YAML.'];
  if (/[\r\n]/.test(path)) return ['This pattern has several lines.', 'Make each a separate item of the list.'];
  if (pattern.startsWith('#')) return ['A pattern that starts with # is a comment.', 'Write \\# to match that name.'];
  if (path.split('/').includes('.')) {
    return [
      'A pattern with "." as a folder matches nothing.',
      'Write /name for a file at the top, or * for all files.',
    ];
  }
  if (path.split('/').includes('..')) {
    return ['A pattern cannot leave the folder with "..".', "Name files inside the component's folder."];
  }
  return undefined;
}

/** @param misplaced where the attribute belongs, if that is not on this owner */
function checkList(owner: Owner, attribute: string, findings: Findings, misplaced?: string): void {
  const patterns = owner.attributes?.[attribute];
  if (patterns === undefined) return;
  const position = positionOf(owner, 'attributes', attribute);
  if (misplaced) return findings.warn(position, `\`${attribute}\` has no effect here.`, `Put it on ${misplaced}.`);
  if (!isList(patterns)) {
    return findings.error(
      position,
      `\`${attribute}\` must be a list of patterns.`,
      'For example: [package.json, src/]',
    );
  }
  for (const [index, pattern] of patterns.entries()) {
    const fault = faultOf(pattern);
    if (fault) findings.error(positionOf(owner, 'attributes', attribute, index), ...fault);
  }
  if (patterns.length > 0 && patterns.every((pattern) => typeof pattern === 'string' && pattern.startsWith('!'))) {
    findings.warn(position, `\`${attribute}\` only excludes, so it matches no file.`, 'Start the list with "*".');
  }
}

function runsIn({ commands = [] }: Devfile, container: string): boolean {
  return commands.some(({ exec }) => exec?.component === container && exec.group?.kind === 'run');
}

export function checkFilePatterns(devfile: Devfile, findings: Findings): void {
  const check = (owner: Owner, takesWhenChanged: boolean, takesSyncBack: boolean): void => {
    checkList(
      owner,
      WHEN_CHANGED,
      findings,
      takesWhenChanged ? undefined : 'an `exec` command or an `image` component',
    );
    checkList(owner, SYNC_BACK, findings, takesSyncBack ? undefined : 'a container that mounts the sources');
  };
  check(devfile, false, false);
  for (const command of devfile.commands ?? []) check(command, !!command.exec, false);
  for (const each of devfile.components ?? []) {
    const isApart = each.container?.dedicatedPod && !runsIn(devfile, each.name);
    check(each, !!each.image, !!each.container && mountsSources(each.container) && !isApart);
  }
}
