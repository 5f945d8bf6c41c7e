/** The actions of `develop.watch` besides the sync itself. */
import { relative } from 'node:path';
import { isInFolder } from '../../base/links.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { Attributes } from '../../devfile/model.js';
import { toPosixPath } from '../../sync/host.js';
import { RUNTIME, shellLine } from '../commands.js';
import type { ListFiles } from './binds.js';
import { addBuildStep } from './commands.js';
import type { ServiceDraft } from './draft.js';
import type { WatchRule } from './read/service.js';
import { MADE_BY_TOOLS } from './volumes.js';
import { shellWords, withVariables } from './words.js';

/** The rule's files in git's ignore syntax, from the top of the synced folder. */
function patternsFor({ path, include, ignore }: WatchRule, folder: string): string[] {
  const top = `/${toPosixPath(relative(folder, path))}`.replace(/\/$/, '');
  const below = (pattern: string): string => `${top}/${pattern.replace(/^\.?\//, '')}`;
  const own = include.length > 0 ? include.map(below) : [top || '*'];
  return [...own, ...ignore.map((pattern) => `!${below(pattern)}`)];
}

function addPatterns(owner: { attributes?: Attributes }, patterns: string[]): void {
  owner.attributes = {
    ...owner.attributes,
    [WHEN_CHANGED]: [...new Set([...(patternsOf(owner, WHEN_CHANGED) ?? []), ...patterns])],
  };
}

function addRule(draft: ServiceDraft, rule: WatchRule, folder: string, list: ListFiles): void {
  const { components } = draft.devfile;
  const patterns = patternsFor(rule, folder);
  const run = draft.runCommand;
  const image = components.find((each) => each.image?.imageName === draft.container.image);
  const isFolder = list(rule.path)?.[0]?.path !== '';
  if (rule.action === 'rebuild' && image) {
    if (!isFolder || !run || rule.include.length > 0) return addPatterns(image, patterns);
    draft.reasons.push('Syncs the folder for which `develop.watch` builds the image again.');
  } else if (rule.action.endsWith('restart') && run) addPatterns(run, patterns);
  else if (rule.action === 'sync+exec' && run && rule.command) {
    const commandLine = withVariables(shellLine(shellWords(draft, rule.command) ?? []));
    const exec = { component: RUNTIME, commandLine, workingDir: run.exec?.workingDir, hotReloadCapable: true };
    addBuildStep(draft, {
      id: `on-change-${draft.service.watch.indexOf(rule) + 1}`,
      attributes: { [WHEN_CHANGED]: patterns },
      exec,
    });
  } else if (rule.action !== 'sync' && !(rule.action === 'sync+restart' && !isFolder)) {
    draft.leaveOut(rule, `The action \`${rule.action}\``, 'the service runs its image as it is');
  }
}

export function addWatchRules(draft: ServiceDraft, list: ListFiles): void {
  const folder = draft.plan.sources?.folder;
  for (const rule of draft.service.watch) {
    if (rule.action.startsWith('sync') && rule.ignore.some((pattern) => !MADE_BY_TOOLS.test(pattern))) {
      draft.leaveOut(
        rule,
        '`ignore` in `develop.watch`',
        'odo syncs all that .gitignore does not name',
        'List the paths there, or in .odoignore.',
      );
    }
    if (rule.usesDotenv && rule.action !== 'sync') {
      const hint = `Add its files to a ${WHEN_CHANGED} list.`;
      draft.leaveOut(rule, `The action \`${rule.action}\``, 'its files come from a variable', hint);
    } else if (folder && isInFolder(rule.path, folder)) addRule(draft, rule, folder, list);
    else if (rule.action !== 'sync' && rule.action !== 'sync+restart') {
      draft.leaveOut(rule, `The action \`${rule.action}\``, 'its path is outside the folder that is synced');
    }
  }
}
