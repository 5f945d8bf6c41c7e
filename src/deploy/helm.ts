import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { isList, isRecord, setOwn } from '../base/data.js';
import { type Position, UserError } from '../base/errors.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { fitName } from '../base/names.js';
import { parseYaml } from '../base/yaml.js';
import { MissingProgramError } from '../base/launch.js';
import { type LineListener, runProgram } from '../base/program.js';
import type { Component } from '../component/component.js';
import { parseManifest } from '../devfile/manifests.js';
import type { Attributes, DevfileComponent } from '../devfile/model.js';
import { type ImageTarget, retargetImages } from '../render/deploy/images.js';
import { deployName } from '../render/deploy/isolation.js';
import { type PlaceholderLookup, toTemplate } from '../render/deploy/placeholders.js';
import { LABELS } from '../render/labels.js';
import { type Context, step } from '../base/context.js';
import type { DeployTarget } from './target.js';
import { fillIn, referencedFile, type TemplateSource } from '../apply/templates.js';
import { stringifyJson } from '../base/json.js';
import { chartRequests, locateChart } from '../build/consent.js';
import { requireConsent } from '../component/consent.js';
import { awayFromLocal } from '../load/consent.js';

type Values = Record<string, unknown>;

export interface Release {
  name: string;
  /** The chart's name in messages. */
  chart: string;
  /** Where the chart is on this machine. */
  path: string;
  position?: Position;
  /** The chart's default values. */
  defaults: Values;
  values: Values;
  /** Names of Secrets for the chart's `imagePullSecrets`. */
  pullSecrets: string[];
}

const MAX_RELEASE_LENGTH = 53;
const YAML_1_1 = { asKubectl: true, warn: (): void => undefined };

async function helm(
  context: Context,
  { cluster }: DeployTarget,
  words: string[],
  options: { what: string; input?: string; position?: Position; onLine?: LineListener },
): Promise<string> {
  const { kubeconfig, signal } = context;
  const kubeContext = context.pinned?.target?.contextName ?? context.kubeContext;
  const where = Object.entries({ namespace: cluster.namespace, kubeconfig, 'kube-context': kubeContext });
  const flags = where.flatMap(([flag, value]) => (value ? `--${flag}=${value}` : []));
  const { position, what } = options;
  try {
    const { code, stdout, tail } = await runProgram([process.env.HELM_CMD || 'helm', ...flags, ...words], {
      ...options,
      signal,
    });
    if (code === 0) return stdout;
    throw new UserError(`Helm cannot ${what}.`, { detail: tail, position });
  } catch (error) {
    if (!(error instanceof MissingProgramError)) throw error;
    throw new UserError(error.message, {
      position,
      hint: 'A `helm` component needs Helm: install it, or set HELM_CMD to its path.',
    });
  }
}

/**
 * A remote chart is fetched once, so that what is checked is what is installed. It also keeps Helm's report of the pull,
 * which is on stdout since 4.2.1, out of the values and manifests.
 */
async function pullChart(
  context: Context,
  target: DeployTarget,
  chart: string,
  options: { what: string; position?: Position },
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'odo-chart-'));
  context.defer(() => rm(folder, { recursive: true, force: true, maxRetries: 3 }));
  await helm(context, target, ['pull', `--destination=${folder}`, '--', chart], options);
  const [archive = ''] = await readdir(folder);
  return join(folder, archive);
}

function mergeValues(base: unknown, over: unknown): unknown {
  if (!isRecord(base) || !isRecord(over)) return over;
  const merged = { ...base };
  for (const [key, value] of Object.entries(over)) setOwn(merged, key, mergeValues(base[key], value));
  return merged;
}

/** The text of a chart's values, from the devfile or from the file that it names. */
export async function readValues(
  context: Context,
  component: Component,
  { name, helm: stated }: DevfileComponent,
): Promise<TemplateSource> {
  const path = ['components', name, 'helm', 'values'];
  if (typeof stated?.values === 'string') return referencedFile(context, component, stated.values, path);
  const position = component.locate(path) ?? { file: component.devfilePath, line: 1, column: 1 };
  return { text: JSON.stringify(stated?.values ?? {}), place: () => position };
}

/** A variable fills the placeholders of its name. Where there are none, it sets the value at that dotted path. */
function fillValues(source: TemplateSource, variables: Attributes, lookup: PlaceholderLookup): Values {
  const used = new Set<string>();
  const template = toTemplate(source.text, (placeholder) => {
    used.add(placeholder.name);
    return lookup(placeholder);
  });
  const parsed = fillIn(parseYaml(template.text, source.place(1, 1).file, YAML_1_1).value ?? {}, template, source);
  if (!isRecord(parsed)) throw new UserError("A chart's values must be a mapping.", { position: source.place(1, 1) });
  return Object.entries(variables)
    .filter(([name]) => !used.has(name))
    .map(([name, value]) => name.split('.').reduceRight((inner, key) => ({ [key]: inner }), value))
    .reduce(mergeValues, parsed) as Values;
}

export async function planRelease(
  context: Context,
  target: DeployTarget,
  { name, helm: stated }: DevfileComponent,
  given: { values: TemplateSource; variables: Attributes; lookup: PlaceholderLookup },
): Promise<Release> {
  const { component } = target;
  const written = stated?.chart ?? '';
  await requireConsent(awayFromLocal(context), component.folder, chartRequests(component, name, written));
  const chart = locateChart(component, written);
  const position = component.locate(['components', name, 'helm', 'chart']);
  const values = fillValues(given.values, given.variables, given.lookup);
  const reading = { what: `read the chart of "${name}"`, position };
  const path = isAbsolute(chart) ? chart : await pullChart(context, target, chart, reading);
  const text = await helm(context, target, ['show', 'values', '--', path], reading);
  const defaults = [parseYaml(text, written, YAML_1_1).value].find(isRecord) ?? {};
  return {
    name: fitName(deployName(component, name), MAX_RELEASE_LENGTH),
    chart,
    path,
    position,
    defaults,
    values,
    pullSecrets: [],
  };
}

/** The user's values, and those of the chart's own that name a built image. Sent on stdin, as they may be secret. */
function valuesText({ defaults, values, pullSecrets }: Release, images: readonly ImageTarget[]): string {
  const merged = mergeValues(defaults, values) as Values;
  const changed = Object.entries(retargetImages(merged, images)).filter(
    ([key, value]) => stringifyJson(value) !== stringifyJson(merged[key]),
  );
  const result = { ...values, ...Object.fromEntries(changed) };
  if (pullSecrets.length > 0 && isList(merged.imagePullSecrets)) {
    result.imagePullSecrets = [...merged.imagePullSecrets, ...pullSecrets.map((name) => ({ name }))];
  }
  return stringifyJson(result);
}

function objectsIn(text: string, { name }: Release): KubeObject[] {
  return parseManifest(text, `the Helm release ${name}`).map(({ object }) => object);
}

/** The objects that the release would install, without its hooks. */
export async function renderRelease(
  context: Context,
  target: DeployTarget,
  release: Release,
  images: readonly ImageTarget[],
): Promise<KubeObject[]> {
  const { name, chart, path, position } = release;
  const words = ['template', '--no-hooks', '--dry-run=server', '--values=-', '--', name, path];
  return objectsIn(
    await helm(context, target, words, {
      what: `render the chart ${chart}`,
      input: valuesText(release, images),
      position,
    }),
    release,
  );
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
    await helm(context, target, ['upgrade', '--install', '--reset-values', timeout, '--values=-', '--', name, path], {
      what: `install the release "${name}"`,
      input: valuesText(release, images),
      position,
      onLine: (text, stream) => context.emit({ type: 'output', text, stream }),
    });
    const objects = objectsIn(
      await helm(context, target, ['get', 'manifest', '--', name], { what: `read the release "${name}"` }),
      release,
    );
    // Only the mode label is added, since Helm recognises its objects by the other labels.
    const mark = { metadata: { labels: { [LABELS.mode]: 'Deploy' } } };
    return Promise.all(objects.map((object) => target.cluster.patch(refOf(object), mark)));
  });
}

export async function uninstallRelease(
  context: Context,
  target: DeployTarget,
  name: string,
  wait?: boolean,
): Promise<void> {
  const waiting = wait ? ['--wait', '--cascade=foreground'] : [];
  await helm(context, target, ['uninstall', '--ignore-not-found', ...waiting, '--', name], {
    what: `uninstall the release "${name}"`,
  });
}
