/** A service that runs an image which is there already. */
import { posix } from 'node:path';
import { fitInSecret } from '../../component/mounted-files.js';
import { commandsFor, IDLE, subfolderOf } from '../commands.js';
import { wellKnownImage } from '../dockerfile/base-images.js';
import { below } from '../dockerfile/paths.js';
import type { ServiceDraft } from './draft.js';
import type { ConversionHost } from './host.js';
import { settled, withDevfileVariables } from './values.js';
import { adopt, containerWords, shellWords } from './words.js';

/** A command that starts with one of these needs no entrypoint before it. */
const OWN_PROGRAM = /^((\S*\/)?(ba|da|a)?sh|node|np[mx]|yarn|pnpm|python[\d.]*|bundle|go|mvn|java|dotnet|cargo)$/;

/** odo's supervisor takes the place of the image's entrypoint, so that must not matter. */
function canSupervise({ service: { entrypoint, command, image } }: ServiceDraft): boolean {
  const known = wellKnownImage(image?.value ?? '');
  const isPlain = !!known && !known.entrypoint && (known.kind === 'language' || !known.kind);
  const [first] = command?.words ?? [];
  return !!entrypoint?.words.length || (first !== undefined && (isPlain || OWN_PROGRAM.test(first)));
}

function runSupervised(draft: ServiceDraft, sources: { folder: string; target: string }, host: ConversionHost): void {
  const { service } = draft;
  const entrypoint = shellWords(draft, service.entrypoint) ?? [];
  const words = [...entrypoint, ...(shellWords(draft, service.command, entrypoint) ?? [])];
  const workingDir = service.workingDir && settled(draft, service.workingDir, '`working_dir`');
  const project = subfolderOf(
    host.project(sources.folder),
    below(posix.resolve('/', workingDir ?? '/'), sources.target) ?? '.',
  );
  draft.container.sourceMapping = sources.target;
  draft.reasons.push(`Syncs its folder to ${sources.target}.`);
  adopt(draft, commandsFor({ words, workingDir }, project));
}

function runOwnEntrypoint(draft: ServiceDraft): void {
  const { service, container, plan } = draft;
  const entrypoint = containerWords(draft, service.entrypoint)?.filter((word, index) => index > 0 || word !== '');
  const command = containerWords(draft, service.command);
  // In a pod, only a `command` takes the place of the image's entrypoint.
  Object.assign(container, entrypoint?.length === 0 ? { command } : { command: entrypoint, args: command });
  if (service.workingDir)
    draft.extend('container-overrides', { workingDir: settled(draft, service.workingDir, '`working_dir`') });

  const image = wellKnownImage(service.image?.value ?? '');
  // An image that only starts a prompt is kept alive by `tty`, which a devfile lacks.
  if (image && !image.cmd && (image.kind ?? 'language') === 'language' && !entrypoint && !command)
    container.args = IDLE;
  const bind = plan.binds.find(({ source }) => source === plan.sources?.folder);
  // A sync comes after the start, so what is read at the start is better mounted.
  const readsLate =
    !plan.isOneShot &&
    (image?.kind === 'web' || container.args === IDLE || /\/(www|html|htdocs)\b/.test(bind?.target ?? ''));
  if (bind && !plan.isOneShot && (readsLate || !fitInSecret(bind.files))) {
    container.sourceMapping = bind.target;
    draft.reasons.push(`Runs its image as it is, and syncs its folder to ${bind.target}.`);
  } else container.mountSources = false;
}

export function runImage(draft: ServiceDraft, host: ConversionHost): void {
  const { service, plan, container } = draft;
  const { folder, target } = plan.sources ?? {};
  if (plan.isWorkspace) Object.assign(container, { args: IDLE, sourceMapping: target });
  else if (folder && target && canSupervise(draft)) runSupervised(draft, { folder, target }, host);
  else runOwnEntrypoint(draft);
  if (service.image) container.image = withDevfileVariables(draft, service.image, host.shell);
}
