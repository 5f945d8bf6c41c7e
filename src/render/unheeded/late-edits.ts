/** Fields that take effect once, so that a later edit has none. */
import { toDnsLabel } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { type NoticeRecord, sourceHashOf } from '../../component/notice-record.js';
import type { Notice } from './rule.js';

function editedName({ name, devfile, s2i }: Component, { devfileName }: NoticeRecord): Notice[] {
  const stated = devfile.metadata?.name;
  if (s2i || !stated || (devfileName ?? stated) === stated || toDnsLabel(stated) === name) return [];
  return [
    {
      weight: 'limit',
      message: `The new \`metadata.name\` has no effect: this folder's settings call the component "${name}".`,
      hint: `Rename it with \`odo config set Name ${toDnsLabel(stated)}\`.`,
      place: { file: 'devfile', path: ['metadata', 'name'] },
      value: stated,
    },
  ];
}

function editedProjects({ devfile }: Component, { fetched }: NoticeRecord): Notice[] {
  return (['projects', 'dependentProjects'] as const).flatMap((list) =>
    (devfile[list] ?? []).flatMap((project): Notice[] => {
      const { name, git } = project;
      const value = sourceHashOf(project);
      if (!Object.hasOwn(fetched, name) || fetched[name] === value) return [];
      const isFolder = project === devfile.projects?.[0];
      return [
        {
          weight: isFolder ? 'limit' : 'fault',
          message: `The new source of the project "${name}" has no effect: odo leaves the files that it has fetched alone.`,
          hint: isFolder ? 'Update this folder yourself.' : `To fetch it again, delete .odo/projects/${name}.`,
          place: { file: 'devfile', path: [list, name, git ? 'git' : 'zip'] },
          value,
        },
      ];
    }),
  );
}

export function findLateEdits(component: Component, record: NoticeRecord): Notice[] {
  return [...editedName(component, record), ...editedProjects(component, record)];
}
