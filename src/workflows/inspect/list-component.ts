import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { findComponentForList } from '../../load/neighbour.js';
import { askEveryPlatform } from '../../load/every-platform.js';
import { HealthSurvey } from '../../inspect/health.js';
import { unlessUnreachable } from '../../load/reach.js';
import {
  type ComponentSummaries,
  type ComponentSummary,
  componentsOn,
  withLocalComponent,
} from '../../inspect/running.js';

/** odo 3's `list component`. */
export async function listComponentSummaries(context: Context, query: ComponentQuery): Promise<ComponentSummaries> {
  const component = await findComponentForList(context, query);
  const survey = new HealthSurvey({ local: component, signal: context.signal });
  const read = (): Promise<ComponentSummary[][]> =>
    askEveryPlatform(context, { component, project: query.project }, (platform) => componentsOn(platform, survey));
  const running = await (component ? unlessUnreachable(context, read) : read());
  return withLocalComponent(running?.flat() ?? [], component);
}
