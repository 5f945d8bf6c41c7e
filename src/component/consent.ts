/** The one place that decides whether a component may reach the user's machine. See docs/security.md. */
import { existsSync } from 'node:fs';
import type { Context } from '../base/context.js';
import { type Problem, ProblemsError, UserError } from '../base/errors.js';
import { odoHomePath } from '../base/home.js';
import { realLocation } from '../base/links.js';
import { isCi } from '../base/process.js';
import { platformsOfEarlierRelease } from '../sync/index-store.js';
import { escapeName } from '../base/escape.js';
import { readConsent, writeConsent } from './consent-record.js';
import { type ConsentRequest, describeRequest } from './consent-request.js';
import { readPreferences } from './preferences.js';
import { readSettings } from './settings.js';

/** By real path: the folders that this process watches, and those whose consent it has withdrawn. */
const watched = new Set<string>();
const withdrawn = new Set<string>();
let lastQuestion: Promise<unknown> = Promise.resolve();

const keyOf = ({ kind, subject }: ConsentRequest): string => (subject ? `${kind} ${subject}` : kind);
const isLocal = (platform: string | undefined): boolean => platform?.toLowerCase() === 'local';

function notYetAllowed(folder: string, requests: readonly ConsentRequest[]): ConsentRequest[] {
  const { allowed } = readConsent(folder);
  const unique = new Map(requests.map((request) => [keyOf(request), request]));
  return [...unique].flatMap(([key, request]) => (allowed.includes(key) ? [] : request));
}

export function allow(folder: string, requests: readonly ConsentRequest[]): void {
  const added = notYetAllowed(folder, requests).map(keyOf);
  if (added.length === 0) return;
  const record = readConsent(folder);
  writeConsent(folder, { ...record, allowed: [...record.allowed, ...added] });
}

/** Commands that the user lets run on this machine can read its files anyway. An image is never built there. */
function followsFromNamingLocal(context: Context, folder: string, { kind }: ConsentRequest): boolean {
  const { ODO_PLATFORM } = process.env;
  const preferred = (): string | undefined => readPreferences().platform;
  if (!isLocal(context.platformFlag || ODO_PLATFORM || preferred())) return false;
  if (kind !== 'file') return kind === 'local';
  return isLocal(context.platform || ODO_PLATFORM || readSettings(folder)?.Platform || preferred());
}

/** Of these requests, those that count as allowed because the user pushed the folder before odo asked for consent. */
function inherited(folder: string, requests: readonly ConsentRequest[]): ConsentRequest[] | undefined {
  const platforms = readConsent(folder).closed ? [] : platformsOfEarlierRelease(folder);
  if (platforms.length === 0) return undefined;
  const ranLocally = platforms.includes('local') && existsSync(odoHomePath('platforms', 'local'));
  return requests.filter(({ kind }) => kind !== 'local' || ranLocally);
}

/** At the first push after an upgrade, records all that the component asks for. Whatever it asks for later is new. */
export function inheritConsent(folder: string, everything: () => ConsentRequest[]): void {
  if (!inherited(folder, [])) return;
  allow(folder, inherited(folder, everything()) ?? []);
  writeConsent(folder, { ...readConsent(folder), closed: true });
}

/** From now on `--trust` and the terminal no longer answer for this folder: they were for what it asked at the start. */
export function stopAsking(folder: string): void {
  watched.add(realLocation(folder));
}

function withdrawOnce(context: Context, folder: string): void {
  if (withdrawn.has(realLocation(folder))) return;
  withdrawn.add(realLocation(folder));
  const { allowed } = readConsent(folder);
  writeConsent(folder, { allowed: [], closed: true });
  if (allowed.length > 0) context.emit({ type: 'info', text: `Withdrew your consent for ${folder}` });
}

function refusal(folder: string, missing: ConsentRequest[]): ProblemsError {
  const hint = watched.has(realLocation(folder))
    ? 'If you trust this change, stop odo and start it again: it then asks, or takes --trust.'
    : 'If you trust this repository, run the command in a terminal to be asked, or add --trust to allow all that it asks for.';
  const problems = missing.map((request, index): Problem => ({
    severity: 'error',
    message: `The component asks to ${escapeName(describeRequest(request))}.`,
    position: request.position,
    hint: index === missing.length - 1 ? hint : undefined,
  }));
  return new ProblemsError(`The component in ${folder} needs your consent to reach this machine.`, problems);
}

const listOf = (requests: ConsentRequest[]): string =>
  requests.map((request) => `\n  - ${escapeName(describeRequest(request))}`).join('');

async function ask({ prompter }: Context, folder: string, requests: ConsentRequest[]): Promise<void> {
  // An earlier question may have settled some of these.
  const missing = notYetAllowed(folder, requests);
  if (missing.length === 0) return;
  if (!prompter) throw refusal(folder, missing);
  const question = `The component in ${escapeName(folder)} asks to:${listOf(missing)}\nAllow this, now and later?`;
  if (await prompter.confirm(question, false)) return allow(folder, missing);
  throw new UserError(`The component in ${folder} was not allowed to reach this machine.`);
}

/** Returns once the user has allowed all of these for the folder, now or earlier, and throws otherwise. */
export async function requireConsent(
  context: Context,
  folder: string,
  requests: readonly ConsentRequest[],
): Promise<void> {
  if (context.trust === false) withdrawOnce(context, folder);
  if (requests.length === 0) return;
  let missing = notYetAllowed(folder, requests);
  if (missing.length === 0) return;
  const named = missing.filter((request) => followsFromNamingLocal(context, folder, request));
  allow(folder, named.length === missing.length ? named : [...named, ...(inherited(folder, missing) ?? [])]);
  missing = notYetAllowed(folder, missing);
  // CI is not recorded, since a developer may set it for one command.
  if (missing.length === 0 || (isCi() && context.trust !== false)) return;
  if (watched.has(realLocation(folder))) throw refusal(folder, missing);
  if (context.trust) {
    for (const request of missing) {
      context.emit({ type: 'info', text: `Allowed the component to ${escapeName(describeRequest(request))}` });
    }
    return allow(folder, missing);
  }
  // One question at a time, and none after a no.
  const answered = lastQuestion.then(() => ask(context, folder, missing));
  if (context.prompter) lastQuestion = answered;
  await answered;
}
