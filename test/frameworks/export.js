// node export.js FOLDER NAME...: writes each project, with its new dependency added, to FOLDER/NAME.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyProject, withDependency } from './projects.js';

const [folder, ...names] = process.argv.slice(2);
for (const name of names) {
  copyProject(name, join(folder, name));
  for (const [file, text] of Object.entries(withDependency(name))) writeFileSync(join(folder, name, file), text);
}
