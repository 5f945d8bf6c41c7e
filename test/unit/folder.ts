import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder with these files, for the test that is running. */
export function folderWith(files: Record<string, string | Buffer>, mode?: number) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'odo-unit-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), content, { mode });
  }
  return root;
}
