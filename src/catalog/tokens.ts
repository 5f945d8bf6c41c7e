import { chmodSync, existsSync } from 'node:fs';
import { isRecord, tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import { odoHomePath } from '../base/home.js';
import { withFileLock } from '../base/lock.js';
import { readTextIfPresent } from '../base/text.js';

const PRIVATE = 0o600;

function tokensPath(): string {
  return odoHomePath('registry-tokens.json');
}

function readTokens(): Map<string, unknown> {
  const text = readTextIfPresent(tokensPath())?.text.trim() || '{}';
  const tokens = tryParseJson(text);
  if (isRecord(tokens)) return new Map(Object.entries(tokens));
  throw new UserError(`${tokensPath()} is damaged.`, {
    hint: 'Delete it, and give each token again with `odo registry update NAME URL --token`.',
  });
}

export function readToken(registry: string): string | undefined {
  const token = readTokens().get(registry);
  return typeof token === 'string' ? token : undefined;
}

/** Without a token, the stored one is deleted. */
export function storeToken(registry: string, token: string | undefined): void {
  if (!token && !readTokens().has(registry)) return;
  withFileLock(tokensPath(), () => {
    const tokens = readTokens();
    if (token) tokens.set(registry, token);
    else tokens.delete(registry);
    if (existsSync(tokensPath())) chmodSync(tokensPath(), PRIVATE);
    writeAtomically(tokensPath(), `${JSON.stringify(Object.fromEntries(tokens), null, 2)}\n`, PRIVATE);
  });
}
