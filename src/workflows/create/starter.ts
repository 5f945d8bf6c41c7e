import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { type Files, filterFiles } from '../../catalog/files.js';
import { addressOf, projectFiles } from '../../catalog/project-source.js';
import { accessTo } from '../../catalog/registry-address.js';
import { zipAddress } from '../../catalog/zip-address.js';
import type { Project } from '../../devfile/model.js';
import { type Context, step } from '../../base/context.js';
import type { Origin } from './origin.js';
import { isHttpUrl } from '../../base/http.js';
import { requireConsent } from '../../component/consent.js';
import { projectRequests } from '../../load/consent.js';

/** @param wanted `true` for the first */
function chooseStarter({ devfile, isSample }: Origin, wanted: string | true): Project {
  if (isSample) throw new UserError('A sample comes with its own sources.', { hint: 'Leave out --starter.' });
  const starters = devfile.starterProjects ?? [];
  const names = starters.map(({ name }) => name);
  const starter = wanted === true ? starters[0] : starters.find(({ name }) => name === wanted);
  if (starter) return starter;
  if (wanted === true || starters.length === 0) {
    throw new UserError('The devfile has no starter projects.', { hint: 'Leave out --starter.' });
  }
  throw new UserError(`The devfile has no starter project "${wanted}".`, {
    hint: didYouMean(wanted, names) ?? `Its starters are: ${names.join(', ')}.`,
  });
}

/** An offline registry's devfiles name a zip beside them, which its server hands out apart from the stack's files. */
function locateStarter(starter: Project, { stack, version, base }: Origin): Project {
  const stated = starter.zip?.location;
  const isBeside = stated && zipAddress(stated, base) === join(base, stated);
  const location = isBeside && version && !existsSync(join(base, stated)) && stack?.starterUrl?.(version, starter.name);
  return location ? { ...starter, zip: { location }, subDir: undefined } : starter;
}

export async function starterFiles(
  context: Context,
  origin: Origin,
  wanted: string | true,
  token?: string,
): Promise<Files> {
  const starter = locateStarter(chooseStarter(origin, wanted), origin);
  const folder = isHttpUrl(origin.base) ? process.cwd() : origin.base;
  await requireConsent(context, folder, projectRequests(folder, origin.base, starter));
  const access = accessTo(addressOf(starter, origin.base), origin.stack?.registry);
  const options = { ...access, token: token ?? access.token, base: origin.base, signal: context.signal };
  return step(context, `Fetching the starter project ${starter.name}`, async () =>
    filterFiles(await projectFiles(starter, options), (path) => !/^\.odo(\/|$)/i.test(path)),
  );
}
