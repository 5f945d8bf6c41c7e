import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { isHttpUrl } from '../../base/http.js';
import type { KubeObject } from '../../kube/object.js';
import { didYouMean } from '../../base/suggest.js';
import { toYaml } from '../../base/yaml.js';
import { CHE_EDITOR_FILE, CHE_PLUGINS_FILE, EXTENSIONS_FILE } from '../../devfile/editor-files.js';
import type { Devfile } from '../../devfile/model.js';
import { positionOf } from '../../devfile/places.js';
import { renderWorkspace } from '../../render/che/devworkspace.js';
import { type Contribution, toContribution } from '../../render/che/editor.js';
import type { TemplateSpec } from '../../render/che/formats.js';
import { workspaceTemplate } from '../../render/che/template.js';
import { addPlugins, isService, SIDECAR_POLICY, theiaComponent, toTheiaPlugin } from '../../render/che/theia.js';
import { type Context, warn } from '../../base/context.js';
import { devfileLocation, type DevfileQuery, loadQueried } from '../../load/devfile-query.js';
import { editorRequest, pluginRequests, recommendedRequests, type CheEntryRequest } from '../../load/che/entries.js';
import { PluginRegistry } from '../../load/che/plugin-registry.js';
import { type ProjectFile, projectFile } from '../../load/che/project-files.js';

const DEFAULT_EDITOR = 'che-incubator/che-code/latest';
const THEIA_EDITOR = 'eclipse/che-theia/latest';
const SIDECAR_POLICIES = ['useDevContainer', 'mergeImage'];

export interface ExportQuery extends DevfileQuery {
  /** An id, a path or a URL. */
  editor?: string;
  pluginRegistry?: string;
  outputFile?: string;
}

type FileReader = (path: string) => Promise<ProjectFile | undefined>;

function namedEditor(editor: string): CheEntryRequest {
  const isLocation = isHttpUrl(editor) || /\.(ya?ml|json)$/.test(editor) || existsSync(editor);
  return { [isLocation ? 'reference' : 'id']: editor, base: resolve('devfile.yaml') };
}

async function chooseEditor(
  devfile: Devfile,
  read: FileReader,
  wantsTheia: boolean,
): Promise<CheEntryRequest | undefined> {
  const file = await read(CHE_EDITOR_FILE);
  const requested = file && editorRequest(file);
  if (requested) return requested;
  const editorFree = devfile.attributes?.editorFree ?? devfile.metadata?.attributes?.editorFree;
  if (editorFree === true || editorFree === 'true') return undefined;
  return { id: wantsTheia ? THEIA_EDITOR : DEFAULT_EDITOR, base: '' };
}

function checkSidecarPolicy(devfile: Devfile): void {
  const policy = devfile.attributes?.[SIDECAR_POLICY];
  if (policy === undefined || SIDECAR_POLICIES.includes(policy as string)) return;
  throw new UserError(`${JSON.stringify(policy)} is not a sidecar policy.`, {
    position: positionOf(devfile, 'attributes', SIDECAR_POLICY),
    hint: didYouMean(JSON.stringify(policy), SIDECAR_POLICIES) ?? `Use ${SIDECAR_POLICIES.join(' or ')}.`,
  });
}

async function installPlugins(
  context: Context,
  registry: PluginRegistry,
  requests: CheEntryRequest[],
  { template, editor }: { template: TemplateSpec; editor?: Contribution },
): Promise<Contribution[]> {
  const definitions = await registry.findPlugins(requests);
  const services = definitions.filter(isService).map((service) => {
    const { sidecar, ...override } = service.override ?? {};
    return toContribution({ ...service, override: { ...(!!sidecar && { containers: [sidecar] }), ...override } });
  });
  const extensions = definitions.filter((definition) => !isService(definition));
  if (editor && theiaComponent(editor.spec)) {
    return [...services, ...addPlugins(template, editor.spec, extensions.map(toTheiaPlugin))];
  }
  for (const { label, position } of extensions) {
    warn(context, `Only the Che-Theia editor can run ${label}.`, { position, hint: 'It is left out.' });
  }
  return services;
}

/** Returns a DevWorkspace and its templates, and writes them to `outputFile` if that is given. */
export async function exportDevWorkspace(context: Context, query: ExportQuery): Promise<KubeObject[]> {
  const given = devfileLocation(query);
  const location = isHttpUrl(given) ? given : resolve(given);
  const { devfile, locate, sourceFiles } = await loadQueried(context, query);
  if (query.outputFile && sourceFiles.includes(resolve(query.outputFile))) {
    throw new UserError(`${query.outputFile} is a part of the devfile.`, { hint: 'Give --output-file another name.' });
  }
  checkSidecarPolicy(devfile);
  const { template, omissions } = workspaceTemplate(devfile);
  for (const { path, message } of omissions)
    warn(context, message, { position: locate(path), hint: 'It is left out.' });

  const read: FileReader = (path) => projectFile(context, devfile, path, location);
  const registry = new PluginRegistry(context, location, query.pluginRegistry);
  const pluginsFile = await read(CHE_PLUGINS_FILE);
  const requests = pluginsFile ? pluginRequests(pluginsFile) : [];
  const request = query.editor ? namedEditor(query.editor) : await chooseEditor(devfile, read, requests.length > 0);
  const editor = request && toContribution((await registry.find(request, 'editor'))!);
  // Other editors read the recommendations themselves.
  const extensionsFile = editor && theiaComponent(editor.spec) && (await read(EXTENSIONS_FILE));
  if (extensionsFile) requests.push(...recommendedRequests(extensionsFile));
  const others = await installPlugins(context, registry, requests, { template, editor });

  const { name, generateName } = devfile.metadata ?? {};
  const fallback = typeof generateName === 'string' ? generateName : basename(dirname(location));
  const objects = renderWorkspace({ name: name || fallback, template, editor, others });
  if (query.outputFile) writeAtomically(query.outputFile, objects.map((object) => toYaml(object)).join('---\n'));
  return objects;
}
