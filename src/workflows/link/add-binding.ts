/** odo 3's `add binding` and `remove binding`. They change files only: a running `odo dev` picks the change up. */
import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import type { KubeObject } from '../../kube/object.js';
import { isDnsLabel, toDnsLabel } from '../../base/names.js';
import { didYouMean } from '../../base/suggest.js';
import { toYaml } from '../../base/yaml.js';
import { bindingManifest, SERVICE_BINDING, type WorkloadReference } from '../../services/render/binding.js';
import type { Context, Prompter } from '../../base/context.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import { bindableIn } from '../../services/bindable.js';
import { listIfAllowed, platformIn } from '../../services/cluster-kinds.js';
import { isCalled } from '../../services/instances.js';
import { removeManifests, saveManifest } from '../../services/save.js';
import { savedManifests } from '../../services/saved.js';
import { openScope, type ServiceScope } from '../../services/scope.js';
import { devWorkload, draftBinding, refuseDuplicate } from '../../services/links/draft.js';
import { findLinkTarget, missingTarget } from '../../services/links/target.js';

export interface BindingChoices {
  name?: string;
  service?: string;
  serviceNamespace?: string;
  workload?: string;
  bindAsFiles?: boolean;
  namingStrategy?: string;
}

export interface AddedBinding {
  manifest: KubeObject;
  /** Where it went; with neither, it is for printing. */
  savedIn?: string;
  applied?: boolean;
}

const WORKLOAD_TYPES = [
  { apiVersion: 'apps/v1', kind: 'Deployment', resource: 'deployments' },
  { apiVersion: 'apps/v1', kind: 'StatefulSet', resource: 'statefulsets' },
  { apiVersion: 'apps/v1', kind: 'DaemonSet', resource: 'daemonsets' },
  { apiVersion: 'apps/v1', kind: 'ReplicaSet', resource: 'replicasets' },
  { apiVersion: 'v1', kind: 'ReplicationController', resource: 'replicationcontrollers' },
  { apiVersion: 'batch/v1', kind: 'CronJob', resource: 'cronjobs' },
];

function parseWorkload(word: string): WorkloadReference {
  for (const type of WORKLOAD_TYPES) {
    const names = [...word.split('/'), word.replace(/\.[A-Z].*$/, '')].filter((name) => name && name !== word);
    const name = names.find((candidate) => isCalled(word, candidate, type.kind, type.apiVersion));
    if (name) return { ...type, name };
  }
  throw new UserError(`"${word}" does not name a workload.`, {
    hint: `Write NAME/KIND, such as shop/Deployment.apps, with one of ${WORKLOAD_TYPES.map(({ kind }) => kind).join(', ')}.`,
  });
}

async function askWorkload(prompter: Prompter, { platform }: ServiceScope): Promise<string> {
  const objects = (await Promise.all(WORKLOAD_TYPES.map((type) => listIfAllowed(platform, type)))).flat();
  const words = objects
    .filter(({ metadata }) => !metadata.ownerReferences?.length)
    .map(({ kind, metadata }) => `${metadata.name}/${kind}`);
  if (words.length === 0) return prompter.text('Which workload do you want to bind, as NAME/KIND?');
  return prompter.select(
    'Which workload do you want to bind?',
    words.map((value) => ({ value, label: value })),
  );
}

async function askChoices(
  context: Context,
  prompter: Prompter,
  scope: ServiceScope,
  given: BindingChoices,
): Promise<BindingChoices> {
  const services = await bindableIn(context, await platformIn(context, scope.platform, given.serviceNamespace));
  if (services.length === 0) {
    throw new UserError(`There is no service in ${given.serviceNamespace ?? scope.platform.namespace} to bind to.`, {
      hint: 'Make one with `odo service create`, or look elsewhere with --service-namespace.',
    });
  }
  const chosen = await prompter.select(
    'Which service do you want to bind?',
    services.map((value) => ({ value, label: value.service })),
  );
  const workload = given.workload ?? (scope.component ? undefined : await askWorkload(prompter, scope));
  const name = await prompter.text('What should the binding be called?', {
    initial: toDnsLabel(`${scope.component?.name ?? parseWorkload(workload ?? '').name}-${chosen.name}`),
    check: (answer) => (isDnsLabel(answer) ? undefined : 'Use lowercase letters, digits and inner dashes.'),
  });
  const bindAsFiles =
    given.bindAsFiles ??
    (await prompter.select('How should the application get the values?', [
      { value: true, label: 'As files' },
      { value: false, label: 'As environment variables' },
    ]));
  const strategies = ['', 'none', 'lowercase', 'uppercase', 'custom'].map((value) => ({
    value,
    label: value || 'default',
  }));
  let namingStrategy = given.namingStrategy ?? (await prompter.select('How should the values be named?', strategies));
  if (namingStrategy === 'custom')
    namingStrategy = await prompter.text('With what template?', { initial: '{{ .name | upper }}' });
  return { ...given, service: chosen.service, workload, name, bindAsFiles, namingStrategy };
}

/** Without a devfile no push applies the binding, so it needs a binding operator. */
async function deliver(prompter: Prompter, { platform }: ServiceScope, added: AddedBinding): Promise<AddedBinding> {
  const choice = await prompter.select('What should odo do with the binding?', [
    { value: 'print', label: 'Print it' },
    { value: 'save', label: 'Save it to a file' },
    ...((await platform.serves(SERVICE_BINDING)) ? [{ value: 'apply', label: 'Create it on the cluster' }] : []),
  ]);
  if (choice === 'print') return added;
  if (choice === 'apply') return { ...added, manifest: await platform.apply(added.manifest), applied: true };
  const savedIn = await prompter.text('To which file?', {
    initial: `${added.manifest.metadata.name}.yaml`,
    check: (answer) => (existsSync(answer) ? 'That file exists.' : undefined),
  });
  writeAtomically(savedIn, toYaml(added.manifest));
  return { ...added, savedIn };
}

export async function addBinding(
  context: Context,
  query: ComponentQuery,
  given: BindingChoices,
): Promise<AddedBinding> {
  const prompter = given.name || given.service ? undefined : context.prompter;
  const missing = [!given.service && '--service', !given.name && '--name'].filter(Boolean);
  if (!prompter && missing.length > 0) {
    throw new UserError(`A binding needs ${missing.join(' and ')}.`, {
      hint: '`odo list services` shows what can be bound.',
    });
  }
  const scope = await openScope(context, query);
  const { component } = scope;
  if (component && given.workload) {
    throw new UserError('--workload is for a folder without a devfile: here the binding is for the component.');
  }
  const choices = prompter ? await askChoices(context, prompter, scope, given) : given;
  const { name = '', service = '', serviceNamespace: namespace, bindAsFiles: asFiles = true, namingStrategy } = choices;
  if (!component && !choices.workload) {
    throw new UserError('There is no devfile here, so the binding needs --workload.', {
      hint: 'Such as --workload shop/Deployment.apps.',
    });
  }
  const workload = component
    ? { ...devWorkload(component), kind: 'Deployment' }
    : parseWorkload(choices.workload ?? '');

  const platform = await platformIn(context, scope.platform, namespace);
  const there = platform === scope.platform ? scope : { platform, app: scope.app };
  const target = await findLinkTarget(context, there, service);
  if (!target) throw await missingTarget(context, there, service);
  const services = target.services.map((reference) => ({ ...reference, namespace }));
  const binding = draftBinding({ ...target, services }, { name, workload, asFiles, namingStrategy });
  const manifest = bindingManifest(binding);
  const added = { manifest };
  if (!component) return prompter ? deliver(prompter, scope, added) : added;
  refuseDuplicate(component, binding);
  saveManifest(component, manifest, true);
  return { ...added, savedIn: component.devfilePath };
}

export async function removeBinding(context: Context, query: ComponentQuery, name: string | undefined): Promise<void> {
  const component = await loadComponent(context, query);
  // Not read as a binding, so that a malformed one can be removed.
  const links = savedManifests(component).bindings;
  const found = links.filter(({ object, entry }) => object.metadata.name === name || entry.name === name);
  if (found.length > 0) return removeManifests(context, component, found);
  const names = links.map(({ object }) => object.metadata.name);
  throw new UserError(name ? `The devfile has no binding "${name}".` : 'Say which binding to remove, with --name.', {
    hint:
      didYouMean(name ?? '', names) ?? (names.length > 0 ? `Its bindings are: ${names.join(', ')}.` : 'It has none.'),
  });
}
