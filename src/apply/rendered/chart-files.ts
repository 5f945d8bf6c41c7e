import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isInFolder, realLocation } from '../../base/links.js';
import type { FolderListing } from '../../devfile/manifest-folder.js';
import { isEditorFile } from '../../sync/editor-files.js';

const CHART_ENTRIES =
  /^(Chart\.(yaml|lock)|values\.(yaml|schema\.json)|requirements\.yaml|templates|charts|crds|files)$/;

/**
 * The files of a chart on this machine: all of them, as a template can read any. Of a chart that shares its folder with
 * the project's sources, only Helm's own.
 */
export function listChartFiles(chart: string, project: string): FolderListing {
  const listing: FolderListing = { files: [], folders: [] };
  const seen = new Set<string>();
  const visit = (path: string): void => {
    const stats = existsSync(path) ? statSync(path) : undefined;
    if (stats?.isFile()) listing.files.push(path);
    if (!stats?.isDirectory() || seen.has(realLocation(path))) return;
    seen.add(realLocation(path));
    const holdsSources = isInFolder(project, path);
    if (!holdsSources) listing.folders.push(path);
    for (const name of readdirSync(path).sort()) {
      const isPart = holdsSources ? CHART_ENTRIES.test(name) : !name.startsWith('.') && !isEditorFile(path, name);
      if (isPart || name === '.helmignore') visit(join(path, name));
    }
  };
  visit(chart);
  return listing;
}
