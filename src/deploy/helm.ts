import { helm, parseReleaseObjects, type Release, valuesText } from '../apply/rendered/helm.js';
import { type Context, step } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { type KubeObject, refOf, TYPES } from '../kube/object.js';
import { listVisible } from '../objects/read.js';
import type { ImageTarget } from '../render/deploy/images.js';
import { LABELS } from '../render/labels.js';
import type { DeployTarget } from './target.js';

/** The objects that the release would install, without its hooks. */
export async function renderRelease(
  context: Context,
  target: DeployTarget,
  release: Release,
  images: readonly ImageTarget[],
  flags: string[] = [],
): Promise<KubeObject[]> {
  const { name, chart, path, position } = release;
  const words = ['template', '--no-hooks', '--dry-run=server', ...flags, '--values=-', '--', name, path];
  return parseReleaseObjects(
    await helm(context, target.cluster.namespace, words, {
      what: `render the chart ${chart}`,
      input: valuesText(release, images),
      position,
      chart: path,
    }),
    release,
  );
}

export async function objectsOfRelease(
  context: Context,
  { cluster }: DeployTarget,
  name: string,
): Promise<KubeObject[]> {
  const text = await helm(context, cluster.namespace, ['get', 'manifest', '--', name], {
    what: `read the release "${name}"`,
  });
  return parseReleaseObjects(text, { name });
}

/** Resolves to the release's objects as they are stored. */
export function installRelease(
  context: Context,
  target: DeployTarget,
  release: Release,
  images: readonly ImageTarget[],
): Promise<KubeObject[]> {
  const { name, path, position } = release;
  return step(context, `Installing the Helm release ${name}`, async () => {
    const timeout = `--timeout=${target.component.preferences.pushTimeoutMs}ms`;
    await helm(
      context,
      target.cluster.namespace,
      ['upgrade', '--install', '--reset-values', timeout, '--values=-', '--', name, path],
      {
        what: `install the release "${name}"`,
        input: valuesText(release, images),
        position,
        onLine: (text, stream) => context.emit({ type: 'output', text, stream }),
      },
    );
    const objects = await objectsOfRelease(context, target, name);
    // Only the mode label is added, since Helm recognises its objects by the other labels.
    const mark = { metadata: { labels: { [LABELS.mode]: 'Deploy' } } };
    return Promise.all(objects.map((object) => target.cluster.patch(refOf(object), mark)));
  });
}

/** Helm's records of a release. It has no command that ends a release and leaves its objects: deleting these does. */
export async function recordsOfRelease({ platform }: DeployTarget, name: string): Promise<KubeObject[]> {
  const lists = [TYPES.secret, TYPES.configMap].map((type) => listVisible(platform, type, { owner: 'helm', name }));
  const records = (await Promise.all(lists)).flat();
  if (records.length > 0) return records;
  throw new UserError(`The dev component uses the objects of the Helm release "${name}", which Helm would delete.`, {
    hint: 'Nothing was changed. To delete both, run `odo delete` first.',
  });
}

export async function uninstallRelease(
  context: Context,
  target: DeployTarget,
  name: string,
  wait?: boolean,
): Promise<void> {
  const waiting = wait ? ['--wait', '--cascade=foreground'] : [];
  await helm(context, target.cluster.namespace, ['uninstall', '--ignore-not-found', ...waiting, '--', name], {
    what: `uninstall the release "${name}"`,
  });
}
