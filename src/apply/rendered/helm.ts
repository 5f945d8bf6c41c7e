/** What a push and a deploy share of Helm: the program, a chart and its values. */
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { isList, isRecord, setOwn } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import type { KubeObject } from '../../kube/object.js';
import { fitName } from '../../base/names.js';
import { parseYaml } from '../../base/yaml.js';
import { MissingProgramError } from '../../base/launch.js';
import { type LineListener, runProgram } from '../../base/program.js';
import type { Component } from '../../component/component.js';
import { parseManifest } from '../../devfile/manifests.js';
import type { Attributes, DevfileComponent } from '../../devfile/model.js';
import { type ImageTarget, retargetImages } from '../../render/deploy/images.js';
import { deployName } from '../../render/deploy/isolation.js';
import { type PlaceholderLookup, toTemplate } from '../../render/deploy/placeholders.js';
import type { Context } from '../../base/context.js';
import { fillIn, referencedFile, type TemplateSource } from '../templates.js';
import { stringifyJson } from '../../base/json.js';
import { chartRequests, locateChart } from '../../build/consent.js';
import { requireConsent } from '../../component/consent.js';
import { awayFromLocal } from '../../load/consent.js';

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

export const MAX_RELEASE_LENGTH = 53;
const YAML_1_1 = { asKubectl: true, warn: (): void => undefined };

/** Where Helm's error says that a template of the chart in this folder failed. */
function templatePosition(chart: string | undefined, error: string): Position | undefined {
  const [, name, line, column = 0] = /[\w.-]+\/((?:charts|templates)\/[^\s:()"]+):(\d+)(?::(\d+))?/.exec(error) ?? [];
  const file = chart && name && join(chart, name);
  return file && existsSync(file) ? { file, line: Number(line), column: Number(column) + 1 } : undefined;
}

export async function helm(
  context: Context,
  namespace: string | undefined,
  words: string[],
  options: { what: string; input?: string; position?: Position; onLine?: LineListener; chart?: string },
): Promise<string> {
  const { kubeconfig, signal } = context;
  const kubeContext = context.pinned?.target?.contextName ?? context.kubeContext;
  const where = Object.entries({ namespace, kubeconfig, 'kube-context': kubeContext });
  const flags = where.flatMap(([flag, value]) => (value ? `--${flag}=${value}` : []));
  const { position, what } = options;
  try {
    const { code, stdout, tail } = await runProgram([process.env.HELM_CMD || 'helm', ...flags, ...words], {
      ...options,
      signal,
    });
    if (code === 0) return stdout;
    const hint = tail.includes('missing in charts/')
      ? 'Fetch its dependencies with `helm dependency build CHART`. odo does not write into your chart.'
      : undefined;
    throw new UserError(`Helm cannot ${what}.`, {
      detail: tail,
      position: templatePosition(options.chart, tail) ?? position,
      hint,
    });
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
  chart: string,
  options: { what: string; position?: Position },
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'odo-chart-'));
  context.defer(() => rm(folder, { recursive: true, force: true, maxRetries: 3 }));
  await helm(context, undefined, ['pull', `--destination=${folder}`, '--', chart], options);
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
export function fillValues(source: TemplateSource, variables: Attributes, lookup: PlaceholderLookup): Values {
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

export function releaseName(component: Component, { name, helm: stated }: DevfileComponent): string {
  return stated?.release ?? fitName(deployName(component, name), MAX_RELEASE_LENGTH);
}

export async function planRelease(
  context: Context,
  component: Component,
  source: DevfileComponent,
  given: { values: TemplateSource; variables: Attributes; lookup: PlaceholderLookup },
): Promise<Release> {
  const { name, helm: stated } = source;
  const written = stated?.chart ?? '';
  await requireConsent(awayFromLocal(context), component.folder, chartRequests(component, name, written));
  const chart = locateChart(component, written);
  const position = component.locate(['components', name, 'helm', 'chart']);
  const values = fillValues(given.values, given.variables, given.lookup);
  const reading = { what: `read the chart of "${name}"`, position };
  const path = isAbsolute(chart) ? chart : await pullChart(context, chart, reading);
  const text = await helm(context, undefined, ['show', 'values', '--', path], reading);
  const defaults = [parseYaml(text, written, YAML_1_1).value].find(isRecord) ?? {};
  return {
    name: releaseName(component, source),
    chart,
    path,
    position,
    defaults,
    values,
    pullSecrets: [],
  };
}

/** The user's values, and those of the chart's own that name a built image. Sent on stdin, as they may be secret. */
export function valuesText({ defaults, values, pullSecrets }: Release, images: readonly ImageTarget[]): string {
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

export function parseReleaseObjects(text: string, { name }: Pick<Release, 'name'>): KubeObject[] {
  return parseManifest(text, `the Helm release ${name}`).map(({ object }) => object);
}
