import * as fs from 'node:fs';
import { join } from 'node:path';
import { parseDocument } from 'yaml';

/** Rewrites what `odo create` wrote for a pod with no way out: it takes the test images, and their warm caches. */
export function useTestImages(folder) {
  for (const file of ['devfile.yaml', 'Dockerfile'].map((name) => join(folder, name))) {
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/(\/ubi9\/[\w-]+):latest/g, '$1:frameworks'));
  }
  moveCaches(folder, { npm_config_cache: '/opt/packages', GOCACHE: '/opt/go-cache' });
}

/** `odo create` points these variables at a volume, which starts empty. Those that the devfile sets get new values. */
export function moveCaches(folder, variables) {
  const file = join(folder, 'devfile.yaml');
  const devfile = parseDocument(fs.readFileSync(file, 'utf8'));
  for (const variable of devfile.getIn(['components', 0, 'container', 'env'])?.items ?? []) {
    variable.set('value', variables[variable.get('name')] ?? variable.get('value'));
  }
  fs.writeFileSync(file, devfile.toString());
}
