import { posix } from 'node:path';
import type { Findings } from '../findings.js';
import type { Devfile, GitSource, Project } from '../model.js';
import { positionOf } from '../places.js';
import { choicesHint, isMalformed } from './names.js';

/** @param single what to call the owner in the error message, if it may have only one remote */
export function checkRemotes(git: GitSource, single: string | undefined, findings: Findings): void {
  const remotes = Object.keys(git.remotes);
  const chosen = git.checkoutFrom?.remote;
  const position = positionOf(git, 'remotes');
  if (remotes.length === 0) {
    findings.error(position, '`remotes` is empty.', 'Add one, such as `origin: https://example.com/app.git`.');
  } else if (single && remotes.length > 1) {
    findings.error(position, `${single} can have only one remote.`, 'Remove the others.');
  } else if (chosen && !remotes.includes(chosen)) {
    const hint = choicesHint(chosen, remotes, 'remote');
    findings.error(positionOf(git, 'checkoutFrom', 'remote'), `There is no remote "${chosen}".`, hint);
  } else if (!chosen && remotes.length > 1) {
    findings.error(position, 'There are several remotes.', 'Name the one to clone in `checkoutFrom.remote`.');
  }
}

function checkClonePath(project: Project, findings: Findings): void {
  const path = posix.normalize((project.clonePath ?? '').replaceAll('\\', '/'));
  if (!/^(\/|[a-z]:|\.\.(\/|$))/i.test(path)) return;
  const message = `\`clonePath\` "${project.clonePath}" points outside the projects' folder.`;
  findings.error(positionOf(project, 'clonePath'), message, 'Give a relative path without "..".');
}

export function checkProjects(devfile: Devfile, findings: Findings): void {
  for (const section of ['projects', 'dependentProjects', 'starterProjects'] as const) {
    for (const project of devfile[section] ?? []) {
      if (isMalformed(findings, section, project.name)) continue;
      checkClonePath(project, findings);
      if (!project.git || section === 'dependentProjects') continue;
      checkRemotes(project.git, section === 'starterProjects' ? 'A starter project' : undefined, findings);
    }
  }
}
