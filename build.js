// Makes dist/, also when the package is installed from a clone or a git URL.
import { execSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';

const root = import.meta.dirname;
const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: gitUrl } = process.env;

// Under `npm install --global git+…` npm prepares its temporary clone in global mode too. That installs no
// development dependency, and leaves a link to the clone where the package belongs, which would vanish with it.
if (isGlobal === 'true' && gitUrl) {
  const { name } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
  const target = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() && fs.realpathSync(target) === root) {
    fs.unlinkSync(target);
    fs.mkdirSync(target);
  }
  const install = 'npm ci --global=false --prefix=. --include=dev --ignore-scripts --no-audit --no-fund';
  execSync(install, { cwd: root, stdio: 'inherit' });
}

const { build } = await import('rolldown');
await build((await import('./rolldown.config.js')).default);
