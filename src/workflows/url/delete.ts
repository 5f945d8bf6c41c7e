import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { YamlEditor } from '../../base/yaml-edit.js';
import type { Component } from '../../component/component.js';
import { removeS2iItem } from '../../component/s2i-config.js';
import { declaredUrls } from '../../render/urls.js';
import { confirm } from '../../base/confirm.js';
import type { Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { endpointsPath, saveUrls, standInName } from '../../edit/devfile-urls.js';

export function urlNames(component: Component): string[] {
  const entries = (component.settings.Url ?? []).map(({ Name }) => Name);
  return [...new Set([...declaredUrls(component).map(({ name }) => name), ...entries])];
}

function removeUrl(component: Component, name: string): void {
  const entries = (component.settings.Url ?? []).filter(({ Name }) => Name !== name);
  const urls = declaredUrls(component);
  const url = urls.find((each) => each.name === name);
  if (!url) return saveUrls(component, entries);

  const { endpoint, settings } = url;
  const path = [...endpointsPath(endpoint.container), endpoint.name];
  const remove = (editor: YamlEditor): void => editor.remove(path);
  const hide = (editor: YamlEditor): void => editor.set([...path, 'exposure'], 'internal');
  const isShared = urls.some((other) => other !== url && other.endpoint.name === endpoint.name);

  if (endpoint.name !== name) {
    const isStandIn = endpoint.name === standInName(endpoint.targetPort) && endpoint.exposure === 'internal';
    return saveUrls(component, entries, isStandIn && !isShared ? remove : undefined);
  }
  if (isShared || settings?.Port) return saveUrls(component, entries, hide);
  try {
    saveUrls(component, entries, remove);
  } catch (error) {
    // A parent's endpoint can be overridden but not removed.
    if (!(error instanceof UserError)) throw error;
    saveUrls(component, entries, hide);
  }
}

/** Takes a URL out of the component's files. */
export async function deleteUrl(
  context: Context,
  query: NamedQuery,
  { name, force, now }: { name: string; force?: boolean; now?: boolean },
): Promise<void> {
  const component = await loadNamedComponent(context, query);
  const names = urlNames(component);
  if (!names.includes(name)) {
    throw new UserError(`The component "${component.name}" has no URL "${name}".`, {
      hint:
        didYouMean(name, names) ??
        '`odo url list` shows its URLs. One that is Locally Deleted goes with the next push.',
    });
  }
  if (!(await confirm(context, `Delete the URL ${name}?`, force))) throw new UserError('Nothing was deleted.');
  if (component.s2i) removeS2iItem(component.folder, 'Url', name);
  else removeUrl(component, name);
  if (now) await pushAgain(context, component);
}
