import { join } from 'node:path';

/** The folder in which odo keeps its state, in a project, in the user's home and in a container's sources. */
export const STATE_FOLDER = '.odo';

/** In a container's sources: exists once they have been synced in full. */
export const FIRST_SYNC_MARKER = `${STATE_FOLDER}/synced`;

/** Everything that odo keeps in a project's `.odo/`. Users have these files, so a name never changes. */
export const STATE_NAMES = {
  /** Holds the state that is specific to this machine. */
  env: 'env',
  settings: 'env/env.yaml',
  deployManifest: 'env/manifest.yaml',
  generated: 'generated',
  written: 'odo-written.json',
  applied: 'odo-applied.json',
  images: 'odo-images.json',
  fileIndex: 'odo-file-index.json',
  syncBack: 'env/sync-back.json',
  notices: 'env/notices.json',
  /** A folder with the output of kustomize and Helm. */
  rendered: 'env/rendered',
  fetchedProject: 'fetched-project',
  devState: 'devstate.json',
  s2iConfig: 'config.yaml',
  s2iAdditions: 'additions.yaml',
  s2iBuilder: 's2i-builder.json',
  /** Followed by a hash of the repository and revision. */
  s2iCheckoutPrefix: 'source-',
  /** Followed by random letters. */
  pullPrefix: 'env/pull-',
} as const;

export function stateFolder(folder: string): string {
  return join(folder, STATE_FOLDER);
}

export function statePath(folder: string, name: keyof typeof STATE_NAMES): string {
  return join(folder, STATE_FOLDER, STATE_NAMES[name]);
}

/** The index of a second platform that shares the folder. */
export function platformIndexPath(folder: string, platform: string): string {
  return join(statePath(folder, 'env'), `file-index.${platform}.json`);
}

/** Holds what deltas need to know of the large files that were synced to a platform. */
export function signaturesFolder(folder: string, platform: string): string {
  return join(statePath(folder, 'env'), `signatures.${platform}`);
}

/** Holds the state of a container's own copy of a project, as a project's folder holds that of the first copy. */
export function mirrorFolder(folder: string, container: string): string {
  return join(statePath(folder, 'env'), 'mirrors', container);
}

/** Lists the project's files that the image of one place was built from. */
export function imageFilesPath(folder: string, place: string): string {
  return join(statePath(folder, 'env'), `image-files.${place}.json`);
}

export function pushLockPath(folder: string, platform: string): string {
  return join(statePath(folder, 'env'), `push.${platform}.lock`);
}

export function apiTokenPath(folder: string, port: number): string {
  return join(stateFolder(folder), `api-token.${port}`);
}

/** A page that sends a browser on to the dashboard, with the token. */
export function dashboardLaunchPath(folder: string, port: number): string {
  return join(stateFolder(folder), `dashboard.${port}.html`);
}

export function sessionStatePath(folder: string, pid: number): string {
  return join(stateFolder(folder), `devstate.${pid}.json`);
}

/** Held while a command reads and edits the component. It is outside `.odo/`, which a refused edit must not create. */
export function editLockPath(folder: string): string {
  return join(folder, '.edit.lock.odo-tmp');
}

/** The checkout of one of the devfile's `projects` other than the first. */
export function sideProjectPath(folder: string, name: string): string {
  return join(stateFolder(folder), 'projects', name);
}
