import { type Context, warn } from '../base/context.js';
import type { Position } from '../base/errors.js';
import { shortHash } from '../base/names.js';
import { readYamlIfPresent } from '../base/yaml.js';
import type { Component } from '../component/component.js';
import { s2iConfigPath } from '../component/folder.js';
import { sourceHashOf, updateNoticeRecord } from '../component/notice-record.js';
import { settingsPath } from '../component/settings.js';
import type { ConnectedComponent } from '../load/connect.js';
import { findLateEdits } from '../render/unheeded/late-edits.js';
import { findUnheeded } from '../render/unheeded/notices.js';
import type { Notice, PushFlags } from '../render/unheeded/rule.js';

function positionOf({ folder, locate, s2i }: Component, { place }: Notice): Position | undefined {
  if (place?.file !== 'settings') return place && locate(place.path);
  return readYamlIfPresent(s2i ? s2iConfigPath(folder) : settingsPath(folder))?.locate([
    'ComponentSettings',
    ...place.path,
  ]);
}

function report(context: Context, component: Component, notice: Notice): void {
  const { weight, message, hint } = notice;
  if (weight === 'aside') context.emit({ type: 'info', text: message });
  else warn(context, message, { hint, position: positionOf(component, notice) });
}

/** Names what the files and flags say that this push cannot put into effect. */
export function reportUnheeded(context: Context, { component, platform }: ConnectedComponent, flags: PushFlags): void {
  const { folder, devfile } = component;
  const prefix = `${platform.name}/`;
  const keyOf = ({ message, value }: Notice): string => prefix + shortHash(JSON.stringify([message, value]));
  updateNoticeRecord(folder, (record) => {
    const notices = [...findUnheeded({ component, platform, flags }), ...findLateEdits(component, record)];
    for (const notice of notices) if (!record.given.includes(keyOf(notice))) report(context, component, notice);
    // An earlier release did not record its fetches, so what is there counts as fetched from today's source.
    const sides = [...(devfile.projects?.slice(1) ?? []), ...(devfile.dependentProjects ?? [])];
    return {
      devfileName: devfile.metadata?.name,
      fetched: {
        ...Object.fromEntries(sides.map((project) => [project.name, sourceHashOf(project)])),
        ...record.fetched,
      },
      given: [
        ...record.given.filter((key) => !key.startsWith(prefix)),
        ...notices.filter(({ weight }) => weight !== 'fault').map(keyOf),
      ].sort(),
    };
  });
}
