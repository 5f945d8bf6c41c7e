import { isScalar, parseDocument, visit } from 'yaml';
import { isDebugEndpoint } from '../../base/names.js';
import { CACHE_ATTRIBUTE } from '../../devfile/caches.js';
import { SYNC_BACK, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { Container, Devfile, GroupKind } from '../../devfile/model.js';
import { type BuildStep, CACHE, type Recipe, type Server } from './recipe.js';

const CACHE_VOLUME = 'cache';
/** The values of these keys are written on one line. */
const SHORT_KEYS = [WHEN_CHANGED, SYNC_BACK, 'group', 'commands', 'args'];

interface Exec {
  id: string;
  kind?: GroupKind;
  commandLine: string;
  whenChanged?: string[];
  hotReloadCapable?: boolean;
}

function execCommand({ id, kind, commandLine, whenChanged, hotReloadCapable }: Exec, component: string): object {
  return {
    id,
    attributes: whenChanged && { [WHEN_CHANGED]: whenChanged },
    exec: {
      component,
      workingDir: '${PROJECT_SOURCE}',
      group: kind && { kind, isDefault: true },
      hotReloadCapable: hotReloadCapable || undefined,
      commandLine,
    },
  };
}

/** A single step keeps `buildId`, the id of the stack's own build command. */
function commandsOf(recipe: Recipe, component: string, buildId: string): object[] {
  const build = (id: string, step: BuildStep, kind?: GroupKind): object =>
    execCommand({ id, kind, ...step, hotReloadCapable: step.keepsServer }, component);
  const serve = (kind: GroupKind, { commandLine, restartOn, reloadsItself }: Server): object =>
    execCommand({ id: kind, kind, commandLine, whenChanged: restartOn, hotReloadCapable: reloadsItself }, component);
  const { install, compile } = recipe;
  const composite = { commands: ['install', 'compile'], group: { kind: 'build', isDefault: true } };
  return [
    ...(install && compile
      ? [build('install', install), build('compile', compile), { id: 'build', composite }]
      : [build(buildId, (install ?? compile)!, 'build')]),
    serve('run', recipe.run),
    serve('debug', recipe.debug),
    execCommand({ id: 'test', kind: 'test', commandLine: recipe.test }, component),
  ];
}

function componentsOf(recipe: Recipe, name: string, container: Container, port: number): object[] {
  const stackEnv = Object.fromEntries((container.env ?? []).map((variable) => [variable.name, variable.value]));
  const env = Object.entries({ PORT: String(port), ...stackEnv, ...recipe.env });
  const hasCache = Object.values(recipe.env).some((value) => value.includes(CACHE));
  const runtime = {
    name,
    attributes: recipe.syncBack.length > 0 ? { [SYNC_BACK]: recipe.syncBack } : undefined,
    container: {
      ...container,
      memoryLimit: recipe.memoryLimit ?? container.memoryLimit,
      endpoints: container.endpoints?.map((each) => (isDebugEndpoint(each) ? each : { ...each, targetPort: port })),
      env: env.map(([variable, value]) => ({ name: variable, value })),
      volumeMounts: hasCache ? [{ name: CACHE_VOLUME, path: CACHE }] : undefined,
    },
  };
  const volume = { name: CACHE_VOLUME, attributes: { [CACHE_ATTRIBUTE]: true }, volume: { size: '3Gi' } };
  return hasCache ? [runtime, volume] : [runtime];
}

/** A built-in stack's devfile, with its one container and its commands replaced by the recipe's. */
export function fitDevfile(stackText: string, recipe: Recipe, port: number): string {
  const document = parseDocument(stackText);
  const { components, commands } = document.toJS() as Required<Devfile>;
  const { name, container } = components[0]!;
  const options = { aliasDuplicateObjects: false };
  document.set('components', document.createNode(componentsOf(recipe, name, container!, port), options));
  document.set('commands', document.createNode(commandsOf(recipe, name, commands[0]!.id), options));
  visit(document, {
    Pair(_, { key, value }, path) {
      const isShort = isScalar(key) && SHORT_KEYS.includes(String(key.value)) && path.length > 2;
      if (isShort) Object.assign(value as object, { flow: true });
    },
  });
  return document.toString({ lineWidth: 0, singleQuote: true, flowCollectionPadding: false });
}
