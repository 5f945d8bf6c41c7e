import { join } from 'node:path';
import { ProblemsError, UserError } from '../../../src/base/errors.js';
import { loadDevfile } from '../../../src/devfile/load.js';
import { folderWith } from '../folder.js';

const refuse = (what) =>
  Promise.reject(new UserError(`${JSON.stringify(what)} is out of reach.`, { hint: 'Go online.' }));
export const offline = { url: refuse, stack: refuse, template: refuse };

/** Serves these texts by URL. */
export const serving = (texts) => ({
  ...offline,
  url: (url) => (url in texts ? Promise.resolve(Buffer.from(texts[url])) : refuse(url)),
});

/** Writes files into a folder that goes when the test ends, and returns the path of its devfile.yaml. */
export function project(files) {
  const folder = folderWith(typeof files === 'string' ? { 'devfile.yaml': files } : files);
  return join(folder, 'devfile.yaml');
}

export const load = (path, options = {}) => loadDevfile(path, { fetcher: offline, ...options });

/** Errors and warnings alike. */
export async function problemsOf(path, options = {}) {
  try {
    return (await load(path, options)).warnings;
  } catch (error) {
    if (error instanceof ProblemsError) return error.problems;
    throw error;
  }
}

export const summaries = (problems) =>
  problems.map(
    ({ severity, position, message, hint }) => `${severity} ${position.line}:${position.column} ${message} ${hint}`,
  );
