import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { type ApplicationSummary, type Applications, readApplications } from '../../inspect/applications.js';

export function listApplications(context: Context, query: ComponentQuery): Promise<Applications> {
  return readApplications(context, query);
}

export async function describeApplication(
  context: Context,
  query: ComponentQuery,
  name?: string,
): Promise<ApplicationSummary> {
  const { namespace, current, applications } = await readApplications(context, query);
  const wanted = name ?? current;
  const found = applications.find((app) => app.name === wanted);
  if (found) return found;
  const names = applications.map((app) => app.name);
  throw new UserError(`The project ${namespace} has no application "${wanted}".`, {
    hint: didYouMean(wanted, names) ?? '`odo app list` shows those that it has.',
  });
}
