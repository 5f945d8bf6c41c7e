import { expect, test } from 'vitest';
import { automaticImageInputs, hashesOf } from '../../../src/build/image-inputs.js';
import { Selection } from '../../../src/sync/selection.js';
import { folderWith } from '../folder.js';

const project = () =>
  folderWith({
    '.gitignore': 'target\n.env\n',
    '.env': 'a',
    'pom.xml': 'b',
    'target/a.war': 'c',
    'target/lib/b.war': 'd',
  });

test.each([
  [['/pom.xml'], ['pom.xml']],
  [
    ['/target/*.war', '/.env'],
    ['.env', 'target/a.war'],
  ],
  [['/target/*.war', '!a.war'], []],
  [['*.war', '/target/lib', '/target/**/*.war'], []],
  [['/*'], ['.gitignore', 'pom.xml']],
  [['/../*.war'], []],
])('an image with the list %j is built from %j', async (patterns, paths) => {
  const hashes = await hashesOf({ folder: project() }, patterns);
  expect(hashes.map((line) => line.split(' ')[0])).toEqual(paths);
});

test('a named file that the sync ignores gets a watch of its own', () => {
  const folder = project();
  const attributes = { 'dev.odo.when-changed': ['/pom.xml', '/.env', '/target/*.war'] };
  const devfile = { components: [{ name: 'image', attributes, image: { imageName: 'a', autoBuild: true } }] };
  const { files } = automaticImageInputs(
    { devfile, devfilePath: `${folder}/devfile.yaml` },
    new Selection(folder),
    true,
  );
  expect(files.sort()).toEqual(['.env', 'Dockerfile', 'target/a.war'].map((path) => `${folder}/${path}`));
});
