/** Describes devfile 2.0.0 to 2.3.0. A conformance test compares this description with the official JSON schemas. */
import { childOf } from '../../base/data.js';
import { toDnsLabel } from '../../base/names.js';
import { MAX_ENDPOINT_NAME_LENGTH, PROTOCOLS } from '../model.js';
import { anything, boolean, identity, integer, listOf, mapOf, object, oneOfWords } from './shape.js';
import { type Complaint, type ObjectShape, required, type Shape, since, text, type TextShape } from './shape.js';

export const SCHEMA_VERSIONS = ['2.0.0', '2.1.0', '2.2.0', '2.2.1', '2.2.2', '2.3.0'];

const NAME = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/;
const EARLY_ID = /^[a-z0-9]([-a-z0-9 ]*[a-z0-9])?$/i;
const SEMANTIC_VERSION = /^\d+\.\d+\.\d+(-[0-9a-z-]+(\.[0-9a-z-]+)*)?(\+[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*)?$/;

function checkName(value: string, maxLength = 63): Complaint | undefined {
  if (NAME.test(value) && value.length <= maxLength) return undefined;
  const hint = `Use at most ${maxLength} lowercase letters, digits and inner dashes, such as "${toDnsLabel(value, maxLength)}".`;
  return { message: `"${value}" is ${NAME.test(value) ? 'too long' : 'not a valid name'}`, hint };
}

function textWith(check: TextShape['check']): TextShape {
  return { type: 'text', check };
}

function extension(shape: Shape): Shape {
  return { ...shape, tolerated: 'odo reads it, but other devfile tools refuse this file.' };
}

function earlySpelling(shape: Shape, hint: string): Shape {
  return { ...shape, tolerated: hint };
}

const name = identity(textWith((value) => checkName(value)));
const texts = listOf(text);
const textMap = mapOf(text);
const attributes = mapOf(anything);
const env = listOf(object({ name: identity(text), value: required(text) }));

const endpoints = listOf(
  object({
    name: identity(textWith((value, version) => checkName(value, version >= '2.2.0' ? MAX_ENDPOINT_NAME_LENGTH : 63))),
    targetPort: required(integer),
    exposure: oneOfWords('public', 'internal', 'none'),
    protocol: oneOfWords(...PROTOCOLS),
    secure: boolean,
    path: text,
    attributes,
    annotation: since('2.2.0', textMap),
  }),
);

const container = object({
  image: required(text),
  env,
  command: texts,
  args: texts,
  memoryLimit: text,
  memoryRequest: since('2.1.0', text),
  cpuLimit: since('2.1.0', text),
  cpuRequest: since('2.1.0', text),
  mountSources: boolean,
  sourceMapping: text,
  dedicatedPod: boolean,
  volumeMounts: listOf(object({ name, path: text })),
  endpoints,
  annotation: since('2.2.0', object({ deployment: textMap, service: textMap })),
});

const manifestFields = { uri: text, inlined: text, endpoints, deployByDefault: since('2.2.0', boolean) };
const manifest = object(manifestFields, ['uri', 'inlined']);

const gitFields = { remotes: required(textMap), checkoutFrom: object({ remote: text, revision: text }) };
const envFrom = extension(listOf(object({ secretRef: required(object({ name: required(text) })) })));

const dockerfile = object(
  {
    uri: text,
    location: extension(text),
    git: object({ ...gitFields, fileLocation: text }),
    devfileRegistry: object({ id: required(text), registryUrl: text }),
    buildContext: text,
    args: texts,
    rootRequired: boolean,
    envFrom,
  },
  ['uri', 'location', 'git', 'devfileRegistry'],
);

const s2i = object(
  { builderImageStreamTag: text, builderImage: text, builderImageNamespace: text, scriptLocation: text },
  ['builderImageStreamTag', 'builderImage'],
);

const imageFields = { imageName: required(text), autoBuild: boolean, dockerfile, s2i: extension(s2i), envFrom };

const componentKinds = {
  container,
  kubernetes: manifest,
  openshift: manifest,
  volume: object({ size: text, ephemeral: since('2.1.0', boolean) }),
  image: since('2.2.0', object(imageFields, ['dockerfile', 's2i'])),
  helm: {
    ...extension(
      object({
        chart: required(text),
        values: anything,
        variables: { ...textMap, pairs: true },
        release: text,
        deployByDefault: boolean,
      }),
    ),
    isOdosOwn: (value: unknown) => childOf(value, 'deployByDefault') === true,
  },
  custom: { ...attributes, tolerated: 'odo keeps it in the devfile, but ignores it.' },
};

const groupKind = oneOfWords('build', 'run', 'test', 'debug', 'deploy');

function checkGroupKind(value: string, version: string): Complaint | undefined {
  if (value !== 'deploy' || version >= '2.2.0') return groupKind.check!(value, version);
  return { message: `cannot be "deploy" in schema ${version}`, hint: 'Raise `schemaVersion` to 2.2.0 or later.' };
}

function checkId(value: string): Complaint | undefined {
  const complaint = checkName(value);
  return complaint && { ...complaint, tolerated: EARLY_ID.test(value) && value.length <= 63 };
}

const group = object({ kind: required(textWith(checkGroupKind)), isDefault: boolean });
const placeholders: Shape = { ...attributes, pairs: true };
const editorCommand: Shape = {
  ...object({ group, uri: text, inlined: text }, ['uri', 'inlined']),
  tolerated: 'odo does not run it; `odo export vscode` writes it out for the editor.',
};
const earlyEditorCommand = earlySpelling(
  object({ name: text, reference: text, referenceContent: text }, ['reference', 'referenceContent']),
  'odo reads it as `vscodeTask` or `vscodeLaunch`, which `odo export vscode` writes out for the editor.',
);

const commandKinds = {
  exec: object({
    component: required(text),
    commandLine: required(text),
    workingDir: text,
    env,
    hotReloadCapable: boolean,
    label: text,
    group,
    previewUrl: earlySpelling(
      object({ port: required(integer), path: text }),
      "odo reads it. Other tools accept it under the command's `attributes`.",
    ),
    runAsUser: earlySpelling(text, "It is ignored: the command runs as the container's user."),
  }),
  apply: object({ component: required(text), label: text, group, attributes: extension(placeholders) }),
  composite: object({ commands: texts, parallel: boolean, label: text, group }),
  vscodeTask: editorCommand,
  vscodeLaunch: editorCommand,
  'vscode-task': earlyEditorCommand,
  'vscode-launch': earlyEditorCommand,
  custom: componentKinds.custom,
};

const commands = listOf(
  object({ id: identity(textWith(checkId)), attributes: placeholders, ...commandKinds }, Object.keys(commandKinds)),
);

function componentsOf(kinds: Record<string, Shape>): Shape {
  return listOf(object({ name, attributes, ...kinds }, Object.keys(kinds)));
}

function projectsWith(fields: Record<string, Shape>): Shape {
  const git = object(gitFields);
  const sources = { git, github: { ...git, until: '2.0.0' }, zip: object({ location: text }) };
  return listOf(object({ name, attributes, ...fields, ...sources }, Object.keys(sources)));
}

const projects = projectsWith({ clonePath: text, sparseCheckoutDirs: { ...texts, until: '2.0.0' } });

function checkStackVersion(value: string): Complaint | undefined {
  if (value === 'latest' || SEMANTIC_VERSION.test(value)) return undefined;
  return { message: `cannot be "${value}"`, hint: 'Use the form 1.0.0, or `latest`.' };
}

function importOf(overrides: Record<string, Shape>): ObjectShape {
  const fields: Record<string, Shape> = {
    uri: text,
    id: text,
    kubernetes: object({ name: required(text), namespace: text }),
    registryUrl: text,
    version: since('2.2.0', textWith(checkStackVersion)),
  };
  for (const [key, shape] of Object.entries(overrides)) fields[key] = { ...shape, override: true };
  return object(fields, ['uri', 'id', 'kubernetes']);
}

const plugin = importOf({ components: componentsOf(componentKinds), commands });

const inheritable = {
  components: componentsOf({ ...componentKinds, plugin: { ...plugin, until: '2.0.0' } }),
  commands,
  projects,
  starterProjects: projectsWith({ description: text, subDir: text }),
  dependentProjects: since('2.2.2', projects),
  variables: since('2.1.0', textMap),
  attributes: since('2.1.0', attributes),
};

const metadata = object({
  name: text,
  version: textWith((value) =>
    SEMANTIC_VERSION.test(value) ? undefined : { message: `cannot be "${value}"`, hint: 'Use the form 1.0.0.' },
  ),
  displayName: text,
  description: text,
  icon: text,
  globalMemoryLimit: text,
  tags: texts,
  attributes,
  language: since('2.1.0', text),
  projectType: since('2.1.0', text),
  website: since('2.1.0', text),
  provider: since('2.2.0', text),
  supportUrl: since('2.2.0', text),
  architectures: since('2.2.0', { ...listOf(oneOfWords('amd64', 'arm64', 'ppc64le', 's390x')), unique: true }),
});

export const DEVFILE = object({
  schemaVersion: required(text),
  metadata: { ...metadata, open: true },
  parent: importOf(inheritable),
  ...inheritable,
  events: object({ preStart: texts, postStart: texts, preStop: texts, postStop: texts }),
});

/** The `spec` of a DevWorkspaceTemplate, which may have plugins in any version. */
export const TEMPLATE = object({
  ...DEVFILE.fields,
  schemaVersion: text,
  components: componentsOf({ ...componentKinds, plugin }),
});
