import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withoutSecrets } from '../base/http.js';

/** The `origin` of the repository that the folder is, without credentials. Starting git would cost more than a push. */
export function originOf(folder: string): string | undefined {
  try {
    const config = readFileSync(join(folder, '.git', 'config'), 'utf8');
    const url = /^\[remote "origin"\][^[]*?^\s*url\s*=\s*(\S+)/m.exec(config)?.[1];
    return url && withoutSecrets(url);
  } catch {
    return undefined;
  }
}
