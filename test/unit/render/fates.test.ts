// Whatever odo accepts takes effect or is named in a warning. A new field, attribute or setting must get its fate here.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import push from '../../../src/cli/commands/push.js';
import { PREFERENCE_KEYS } from '../../../src/component/preference-keys.js';
import { URL_FIELDS } from '../../../src/component/settings.js';
import { DEVFILE } from '../../../src/devfile/schema/devfile.js';
import { planCommands } from '../../../src/loop/command-plan.js';
import { ATTRIBUTES } from '../../../src/render/unheeded/attributes.js';
import { findUnheeded } from '../../../src/render/unheeded/notices.js';
import { CAPABILITIES } from '../../../src/platform/capabilities.js';
import { component, exec, render } from './component.js';

/** Every field, with no index for the items of a list. An override repeats the fields of what it overrides. */
function fieldsOf(shape, path = '') {
  if (shape.type === 'list' && !shape.override) return fieldsOf(shape.of, path);
  if (shape.type !== 'object' || shape.override) return [path];
  return Object.entries(shape.fields).flatMap(([key, field]) => fieldsOf(field, path ? `${path}.${key}` : key));
}

/** Expands `a.{b,c}` as a shell does. */
function expand(pattern) {
  const [, before, choices, after] = /^(.*?)\{(.*?)\}(.*)$/.exec(pattern) ?? [];
  return choices ? choices.split(',').flatMap((choice) => expand(before + choice + after)) : [pattern];
}

/** A new value for each field of `sample`, which must change the objects or the commands of a push. */
const PUSHED = {
  'metadata.{language,projectType}': 'Go',
  attributes: { 'pod-overrides': { spec: { hostname: 'x' } } },
  'components.attributes': { 'container-overrides': { workingDir: '/x' } },
  'components.container.{image,env.name,env.value,sourceMapping,volumeMounts.path}': 'other',
  'components.container.{command,args}': ['serve'],
  'components.container.{memoryLimit,memoryRequest,cpuLimit,cpuRequest}': '2',
  'components.container.mountSources': false,
  'components.container.dedicatedPod': true,
  'components.container.volumeMounts.name': 'spare',
  'components.container.annotation.{deployment,service}': { a: 'b' },
  'components.container.endpoints.{name,path}': 'other',
  'components.container.endpoints.targetPort': 81,
  'components.container.endpoints.exposure': 'none',
  'components.container.endpoints.protocol': 'https',
  'components.container.endpoints.secure': true,
  'components.container.endpoints.{attributes,annotation}': { discoverable: 'true' },
  'components.volume.size': '5Gi',
  'components.volume.ephemeral': true,
  'components.{kubernetes,openshift}.inlined': 'kind: Secret',
  'commands.attributes': { 'dev.odo.when-changed': ['a'] },
  'commands.exec.{commandLine,workingDir,env.name,env.value}': 'other',
  'commands.exec.component': 'tools',
  'commands.exec.hotReloadCapable': true,
  'commands.{exec,apply,composite}.group.kind': 'test',
  'commands.apply.component': 'openshift',
  'commands.composite.commands': ['configure'],
  'commands.composite.parallel': true,
  'events.preStart': ['init'],
  'events.postStart': ['run'],
  'projects.{name,clonePath}': 'other',
};

const SOURCE = '{git,github}.{remotes,checkoutFrom.remote,checkoutFrom.revision}';
const IMPORT = '{uri,id,kubernetes.name,kubernetes.namespace,registryUrl,version,components,commands}';

/** The other fields, by what becomes of them. */
const OTHERS = {
  'it describes, and asks for nothing': [
    'metadata.{version,displayName,description,icon,globalMemoryLimit,tags,website,provider,supportUrl,architectures}',
    'commands.{exec,apply,composite}.label',
  ],
  'loading resolves it into other fields': [
    '{schemaVersion,variables,components.name,commands.id}',
    `{parent,components.plugin}.${IMPORT}`,
    'parent.{projects,starterProjects,dependentProjects,variables,attributes}',
    'components.{kubernetes,openshift}.uri',
  ],
  'it chooses what a push runs or applies': [
    'commands.{exec,apply,composite}.group.isDefault',
    'components.{kubernetes,openshift}.deployByDefault',
    'components.image.autoBuild',
    'commands.apply.attributes',
  ],
  'a push prints it': ['commands.exec.previewUrl.{port,path}'],
  'it is part of the definition of an image, which is built again when that changes': [
    'components.image.{imageName,envFrom.secretRef.name}',
    'components.image.dockerfile.{uri,location,buildContext,args,envFrom.secretRef.name}',
    'components.image.dockerfile.git.{remotes,checkoutFrom.remote,checkoutFrom.revision,fileLocation}',
    'components.image.dockerfile.devfileRegistry.{id,registryUrl}',
    'components.image.s2i.{builderImageStreamTag,builderImage,builderImageNamespace,scriptLocation}',
  ],
  'every builder lets a Dockerfile run as root': ['components.image.dockerfile.rootRequired'],
  'it takes effect once, and a later edit is named': [
    'metadata.name',
    `{projects,dependentProjects}.${SOURCE}`,
    '{projects,dependentProjects}.{zip.location,sparseCheckoutDirs,attributes}',
  ],
  'it says where a further project is synced to': ['dependentProjects.{name,clonePath}'],
  'a push names it, and odo deploy installs it': ['components.helm.{chart,values,variables,release,deployByDefault}'],
  'a push that applies the manifest names it': [
    'components.{kubernetes,openshift}.endpoints.{name,targetPort,exposure,protocol,secure,path,attributes,annotation}',
  ],
  'odo deploy and odo export read it': ['metadata.attributes'],
  'odo delete reads it': ['events.{preStop,postStop}'],
  'odo create reads it': [
    'starterProjects.{name,attributes,description,subDir,zip.location}',
    `starterProjects.${SOURCE}`,
  ],
  'loading warns of it': [
    '{components,commands}.custom',
    'commands.exec.runAsUser',
    'commands.{vscodeTask,vscodeLaunch}.{group.kind,group.isDefault,uri,inlined}',
    'commands.{vscode-task,vscode-launch}.{name,reference,referenceContent}',
  ],
};

function sample() {
  const env = () => [{ name: 'A', value: '1' }];
  const container = {
    image: 'node',
    env: env(),
    volumeMounts: [{ name: 'data' }],
    endpoints: [{ name: 'http', targetPort: 80 }],
  };
  const run = exec('run', 'runtime', 'run');
  return {
    metadata: {},
    projects: [{ name: 'web' }],
    events: {},
    components: [
      { name: 'runtime', container },
      { name: 'tools', container: { image: 'tools' } },
      ...['data', 'spare'].map((name) => ({ name, volume: {} })),
      ...['kubernetes', 'openshift'].map((kind) => ({ name: kind, [kind]: { inlined: '' } })),
    ],
    commands: [
      { ...run, exec: { ...run.exec, env: env() } },
      { id: 'configure', apply: { component: 'kubernetes', group: { kind: 'debug' } } },
      { id: 'route', apply: { component: 'openshift' } },
      { id: 'init', apply: { component: 'tools' } },
      { id: 'build', composite: { commands: ['configure', 'route'], group: { kind: 'build' } } },
    ],
  };
}

/** Sets a field in the first item of each list that can have it. */
function set(owner, [key, ...rest], value) {
  if (Array.isArray(owner)) return set(owner.find((item) => key in item) ?? owner[0], [key, ...rest], value);
  if (rest.length > 0) set((owner[key] ??= {}), rest, value);
  else owner[key] = value;
}

function outcomeOf(devfile, settings = {}) {
  const { claims, deployments, network } = render({ devfile, settings }, { servesRoutes: true });
  const { key, postStart } = planCommands(devfile, {});
  return { claims, deployments, network, key, postStart };
}

describe('the devfile', () => {
  const pushed = Object.entries(PUSHED).flatMap(([pattern, value]) => expand(pattern).map((field) => [field, value]));

  test('has one stated fate for each field', () => {
    const stated = [...pushed.map(([field]) => field), ...Object.values(OTHERS).flat().flatMap(expand)];
    expect(stated.toSorted()).toEqual(fieldsOf(DEVFILE).toSorted());
  });

  test.each(pushed)('an edit of %s changes the push', (field, value) => {
    const edited = sample();
    set(edited, field.split('.'), value);
    expect(outcomeOf(edited)).not.toEqual(outcomeOf(sample()));
  });

  test('has no attribute of ours that the warnings do not know', () => {
    const root = new URL('../../../src/', import.meta.url);
    const sources = readdirSync(root, { recursive: true }).filter((path) => /\.(ts|yaml)$/.test(path));
    const names = sources.flatMap(
      (path) => readFileSync(new URL(path, root), 'utf8').match(/dev\.odo\.[a-z][a-z.-]*[a-z]/g) ?? [],
    );
    const known = Object.keys(ATTRIBUTES).map((name) => name.replace(/:$/, ''));
    expect([...new Set(names)].sort()).toEqual(known.filter((name) => name.startsWith('dev.odo.')).sort());
  });
});

describe("a URL's settings", () => {
  const entry = { Name: 'shop', Host: 'apps.test', Port: 80, Secure: true };
  const EDITS = {
    Name: 'other',
    Host: 'other.test',
    TLSSecret: 'own',
    Kind: 'route',
    IngressClass: 'nginx',
    Port: 81,
    Secure: false,
    Path: '/api',
    Protocol: 'tcp',
    UniqueHost: true,
    ExposedPort: 8000,
  };
  const outcome = (url) => {
    const parts = { devfile: sample(), settings: { Url: [url] } };
    const platform = { name: 'cluster', can: CAPABILITIES.cluster };
    return [outcomeOf(parts.devfile, parts.settings), findUnheeded({ component: component(parts), platform })];
  };

  test.each(Object.keys(URL_FIELDS))('an edit of %s changes the push, or is named', (key) => {
    expect(EDITS).toHaveProperty(key);
    expect(outcome({ ...entry, [key]: EDITS[key] })).not.toEqual(outcome(entry));
  });
});

test('each preference and flag of a push has a stated fate', () => {
  const fates = {
    'the push follows it': [
      'Timeout BuildTimeout PushTimeout RegistryCacheTime Ephemeral PushTarget ImageRegistry Platform',
      'forceBuild noWait replace dryRun showLog debug ignore devfile all context project app var varFile',
    ],
    'the push follows it, or names it': ['buildCommand runCommand debugCommand'],
    'a push names it': ['initCommand'],
    'a push always does that': ['config source'],
    'odo create reads it': ['NamePrefix'],
    'its description says that it has no effect': ['UpdateNotification ConsentTelemetry Experimental'],
  };
  const accepted = [...PREFERENCE_KEYS.map(({ name }) => name), ...Object.keys(push.flags)];
  expect(Object.values(fates).flat().join(' ').split(' ').sort()).toEqual(accepted.sort());
});
