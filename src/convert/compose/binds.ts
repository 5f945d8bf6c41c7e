/** Tells what each bind mount of a service is for. */
import { basename, posix, relative } from 'node:path';
import type { Position } from '../../base/errors.js';
import { isInFolder } from '../../base/links.js';
import type { MountedFile } from '../../component/mounted-files.js';
import { toPosixPath } from '../../sync/host.js';
import type { PathTexts } from './read/nodes.js';
import type { ComposeService } from './read/service.js';

/** As `listReadable`. */
export type ListFiles = (path: string) => MountedFile[] | undefined;

export interface Bind {
  source: string;
  target: string;
  /** `machine` is a part of this machine, such as Docker's socket. `missing` is a file that does not exist. */
  purpose: 'sources' | 'settings' | 'data' | 'machine' | 'missing';
  files: MountedFile[];
  position: Position;
  from: PathTexts;
}

const SETTINGS_FOLDER =
  /^(\/usr\/local)?\/(etc|docker-entrypoint[^/]*|run\/secrets)(\/|$)|\/(conf(ig|\.d)?|certs?|ssl|provisioning|dashboards|pipeline|import)$/;
export const DATA_FOLDER =
  /^\/(var\/(lib|log|opt|cache)|bitnami)(\/|$)|\/(\w*data|(config)?db|logs?|uploads?|storage|cache|backups?)$/;
const PLACEHOLDER = /(^|\/)\.(git(keep|ignore)|keep)$/;

function purposeOf(
  source: string,
  target: string,
  readOnly: boolean,
  files: MountedFile[] | undefined,
): Bind['purpose'] {
  if (!files) return /\.(?!d$)[a-z]\w*$/i.test(basename(target)) && basename(source).includes('.') ? 'missing' : 'data';
  if (files[0]?.path === '') return 'settings';
  if (!readOnly && files.every(({ path }) => PLACEHOLDER.test(path))) return 'data';
  if (SETTINGS_FOLDER.test(target)) return 'settings';
  if (DATA_FOLDER.test(target)) return readOnly ? 'settings' : 'data';
  return 'sources';
}

/** Its bind mounts, and the paths that `develop.watch` syncs, which mean the same here. */
export function bindsOf(service: ComposeService, projectFolder: string, list: ListFiles): Bind[] {
  const mounts = service.mounts.filter(({ type }) => type === 'bind');
  const synced = service.watch.flatMap(({ action, path, target, position, from }) =>
    action.startsWith('sync') && target && !mounts.some(({ source }) => source === path)
      ? { source: path, target: posix.resolve('/', target), readOnly: true, position, from }
      : [],
  );
  return [...mounts, ...synced].map(({ source = '', target, readOnly, position, from }): Bind => {
    const isRelative = !/^([/~\\]|[A-Za-z]:)/.test(from.source?.value ?? '');
    const bind = { source, target, position, from };
    if (!isRelative && !isInFolder(source, projectFolder)) {
      const isData = !readOnly && DATA_FOLDER.test(target) && !/^\/var\/(log|lib\/docker)/.test(source);
      return { ...bind, purpose: isData ? 'data' : 'machine', files: [] };
    }
    const files = list(source);
    const isWhole = source === projectFolder || source === service.build?.context;
    const purpose = purposeOf(source, target, readOnly, files);
    return { ...bind, purpose: isWhole && files && purpose === 'data' ? 'sources' : purpose, files: files ?? [] };
  });
}

/** Where `folder` is in the container, if the bind mount shows a part of it under the same names. */
export function rootInContainer({ source, target }: Bind, folder: string): string | undefined {
  if (!isInFolder(source, folder)) return undefined;
  const rest = toPosixPath(relative(folder, source));
  if (!rest) return target;
  return target.endsWith(`/${rest}`) ? target.slice(0, -rest.length - 1) || undefined : undefined;
}
