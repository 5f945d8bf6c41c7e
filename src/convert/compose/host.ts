import type { ProjectFolder } from '../../catalog/fit/project.js';
import type { BuildRequest, ImageBuild } from '../dockerfile/convert.js';
import type { ListFiles } from './binds.js';
import type { ComposeHost } from './read/load.js';

/** What the converter needs of this machine. Paths are absolute. */
export interface ConversionHost extends ComposeHost {
  list: ListFiles;
  project: (folder: string) => ProjectFolder;
  readImageBuild: (build: BuildRequest) => Promise<ImageBuild>;
}
