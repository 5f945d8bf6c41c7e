import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withoutSecrets } from '../base/http.js';

/** The URL of the folder's `origin` remote, without credentials. It reads the file, as starting git is slow. */
export function originOf(folder: string): string | undefined {
  try {
    const config = readFileSync(join(folder, '.git', 'config'), 'utf8');
    const url = /^\[remote "origin"\][^[]*?^\s*url\s*=\s*(\S+)/m.exec(config)?.[1];
    return url && withoutSecrets(url);
  } catch {
    return undefined;
  }
}
