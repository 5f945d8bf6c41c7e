import { posix } from 'node:path';
import { UserError } from '../../../base/errors.js';
import { positionAt } from '../../../base/source-text.js';
import type { ProjectFolder } from '../project.js';

/** What one `pom.xml` declares. Its parent is not fetched. */
export interface Pom {
  /** `.` for the top module. */
  folder: string;
  /** Without comments, and without the sections that only set versions. */
  xml: string;
  parent?: string;
  /** Artifact ids. */
  dependencies: string[];
  plugins: string[];
}

/** The text of each element of this name. Elements of one name must not nest. */
export function elements(xml: string, name: string): string[] {
  const tag = name.replaceAll('.', '\\.');
  return [...xml.matchAll(new RegExp(`<${tag}(?:\\s[^>]*)?(?<!/)>([^]*?)</${tag}\\s*>`, 'g'))].map((match) =>
    match[1]!.trim(),
  );
}

function readPom(project: ProjectFolder, folder: string): Pom {
  const file = posix.join(folder, 'pom.xml');
  const text = project.text(file) ?? '';
  const code = text.replace(/<!--[^]*?-->/g, '');
  if (!/<project[\s>][^]*<\/project\s*>/.test(code)) {
    throw new UserError('It has no complete <project> element.', { position: positionAt({ text, file }, text.length) });
  }
  const xml = code.replace(/<(dependencyManagement|pluginManagement|reporting|exclusions)>[^]*?<\/\1>/g, '');
  const artifacts = (name: string): string[] =>
    elements(xml, name).flatMap((each) => elements(each, 'artifactId').slice(0, 1));
  return {
    folder,
    xml,
    parent: artifacts('parent')[0],
    dependencies: artifacts('dependency'),
    plugins: artifacts('plugin'),
  };
}

/** The top pom, then those of its modules at any depth. */
export function readPoms(project: ProjectFolder): Pom[] {
  const poms = [readPom(project, '.')];
  for (const { folder, xml } of poms) {
    for (const module of elements(xml, 'module')) {
      const path = posix.join(folder, module).replace(/\/$/, '');
      const isNew = project.sources().includes(`${path}/pom.xml`) && !poms.some((pom) => pom.folder === path);
      if (isNew) poms.push(readPom(project, path));
    }
  }
  return poms;
}
