/** Volumes, bind mounts, secrets and configs. */
import { posix } from 'node:path';
import type { Position } from '../../base/errors.js';
import { isInFolder } from '../../base/links.js';
import { toDnsLabel } from '../../base/names.js';
import { fitInSecret, type MountedFile } from '../../component/mounted-files.js';
import { MOUNTED_FILES } from '../../devfile/local-inputs.js';
import { KEEP_IMAGE_FILES } from '../../devfile/image-files.js';
import { isIn } from '../dockerfile/paths.js';
import { type Bind, DATA_FOLDER, type ListFiles } from './binds.js';
import { isSynced } from './build.js';
import type { ServiceDraft } from './draft.js';
import type { Plan } from './plan.js';
import type { Mount } from './read/mounts.js';
import { type PathTexts, usesDotenv } from './read/nodes.js';
import { deferred, settled, withProjectName } from './values.js';

/** Installed packages and build output. */
export const MADE_BY_TOOLS =
  /(^|\/)(node_modules|vendor|\.?venv|bundle|target|deps|_build|\.next|\.nuxt|dist|bin|obj)\/?$/;

export function addVolume(draft: ServiceDraft, name: string, path: string, isEphemeral = false): void {
  const added = draft.addComponent(toDnsLabel(name, 40), { volume: isEphemeral ? { ephemeral: true } : {} });
  (draft.container.volumeMounts ??= []).push({ name: added, path });
}

function settleAll(draft: ServiceDraft, { source, target }: PathTexts, what: string): void {
  for (const text of [source, target]) if (text) settled(draft, text, what);
}

/** A name takes no variable, so one that `.env` gives is passed over. */
function volumeName({ target, from }: Mount | Bind, stated?: string): string {
  if (stated && from.source && !usesDotenv(from.source)) return stated;
  return from.target && usesDotenv(from.target) ? 'data' : posix.basename(target);
}

/** Keeps count of what the container's one Secret holds. */
class FileMounts {
  private readonly files: MountedFile[] = [];

  constructor(private readonly draft: ServiceDraft) {}

  add(at: { position: Position; target: string }, source: string, files: MountedFile[]): void {
    const { draft } = this;
    if (at.target === '/' || !fitInSecret([...this.files, ...files])) {
      const hint = 'Copy it into an image with a Dockerfile, and convert again.';
      return draft.leaveOut(
        at,
        `The mount at ${at.target}`,
        'it is too large for a Secret, and only one folder is synced',
        hint,
      );
    }
    this.files.push(...files);
    draft.extend(MOUNTED_FILES, { [at.target]: draft.input(source) });
  }
}

function addBind(draft: ServiceDraft, bind: Bind, mounts: FileMounts): void {
  const { purpose, target } = bind;
  const what = `The mount at ${target}`;
  if (purpose === 'machine') return draft.leaveOut(bind, what, 'a pod cannot mount a path of this machine');
  if (purpose !== 'data') settleAll(draft, bind.from, what);
  const { sources } = draft.plan;
  const isInSources = !!sources && isSynced(bind, draft.devfile, sources.folder);
  if (isInSources && (purpose !== 'data' || bind.files.length > 0)) return;
  if (purpose === 'missing') {
    return draft.leaveOut(bind, what, 'its file does not exist', `Once it does, add it to ${MOUNTED_FILES}.`);
  }
  if (purpose !== 'data') return mounts.add(bind, bind.source, bind.files);
  if (isInSources && !DATA_FOLDER.test(target)) {
    return draft.leaveOut(bind, what, 'what is written there stays in the container', '`odo pull` fetches it.');
  }
  addVolume(draft, volumeName(bind), target);
  const message = `${what} of "${draft.service.name}" is a volume that starts empty, not a folder of this machine.`;
  draft.findings.warn(bind.position, message, `To send its files instead, name it in ${MOUNTED_FILES}.`);
}

function addNamedOrEphemeral(draft: ServiceDraft, mount: Mount, plans: readonly Plan[]): void {
  const { type, source, target } = mount;
  const { container, attributes, service } = draft;
  const what = `The mount at ${target}`;
  if (type !== 'volume' && type !== 'tmpfs') return draft.leaveOut(mount, what, 'a devfile has no volume of that type');
  // Such a volume keeps a bind mount from hiding the image's files. Here it would hide them itself.
  const isInSources = !!container.sourceMapping && isIn(target, container.sourceMapping);
  const keepsFiles = type === 'volume' && !!service.build && !!attributes[KEEP_IMAGE_FILES];
  if (keepsFiles && (source ? MADE_BY_TOOLS.test(target) : isInSources || MADE_BY_TOOLS.test(target))) return;

  settleAll(draft, mount.from, what);
  const earlier = source && service.mounts.find((each) => each.type === type && each.source === source);
  const mounted = earlier && earlier !== mount && container.volumeMounts?.find(({ path }) => path === earlier.target);
  if (mounted) return void container.volumeMounts?.push({ name: mounted.name, path: target });
  addVolume(draft, volumeName(mount, source), target, type === 'tmpfs');
  const first = plans.find((plan) =>
    plan.service.mounts.some((each) => each.type === 'volume' && each.source === source),
  );
  if (mount.isForeign) {
    draft.findings.warn(
      mount.position,
      `${what} of "${service.name}" is a new, empty volume, not the one on this machine.`,
    );
  } else if (source && first && first !== draft.plan) {
    const message = `"${service.name}" and "${first.service.name}" each get a volume of their own: components share none.`;
    draft.findings.warn(
      mount.position,
      message,
      'If they must see the same files, put both containers in one devfile.',
    );
  }
}

export function addMounts(draft: ServiceDraft, plans: readonly Plan[], list: ListFiles): void {
  const { service, plan } = draft;
  const mounts = new FileMounts(draft);
  const isInContainer = (mount: { target: string; position: Position }): boolean => {
    const isUsable = /^\/[^:]*$/.test(mount.target);
    if (!isUsable) draft.leaveOut(mount, 'A mount', 'its target is not a path of a Linux container');
    return isUsable;
  };
  for (const file of service.files.filter(isInContainer)) {
    const what = `The ${file.section.slice(0, -1)} "${file.name}"`;
    if (file.text) {
      draft.extend(MOUNTED_FILES, {
        [file.target]: { text: deferred(draft, withProjectName(file.text.template, file.text)) },
      });
    } else if (!file.file)
      draft.leaveOut(file, what, 'it is external', `Put it in a file, and add that to ${MOUNTED_FILES}.`);
    else {
      const files = isInFolder(file.file, service.scope.folder) ? list(file.file) : [];
      if (!files) draft.findings.warn(file.position, `${what} has no file yet.`, 'Create it before you push.');
      mounts.add(file, file.file, files ?? []);
    }
  }
  for (const bind of plan.binds.filter(isInContainer)) addBind(draft, bind, mounts);
  for (const mount of service.mounts.filter(({ type }) => type !== 'bind').filter(isInContainer)) {
    addNamedOrEphemeral(draft, mount, plans);
  }
}
