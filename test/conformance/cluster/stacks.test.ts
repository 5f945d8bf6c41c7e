import { cpSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { corpusPath } from '../corpus.js';

const STACKS = corpusPath('stacks');
const box = useSandbox({ level: 'privileged' });

test('the API server accepts the objects of every stack of the registry', async () => {
  const devfiles = readdirSync(STACKS, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('devfile.yaml'),
  );
  expect(devfiles.length).toBeGreaterThan(50);

  const items = [];
  for (const [index, path] of devfiles.entries()) {
    const stack = box.component(`stack-${index}`);
    cpSync(join(STACKS, dirname(path)), stack.dir, { recursive: true });
    const rendered = (await stack.ok('push --dry-run -o json')).json.items;
    expect(
      rendered.map(({ kind }) => kind),
      path,
    ).toContain('Deployment');
    items.push(...rendered);
  }
  const list = { apiVersion: 'v1', kind: 'List', items };
  const accepted = await box.kubectl('create --dry-run=server --validate=strict -o name -f -', list);
  expect(accepted.trim().split('\n')).toHaveLength(items.length);
}, 600_000);
