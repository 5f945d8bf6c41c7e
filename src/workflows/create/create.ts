import { resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import { checkDnsLabel, toDnsLabel } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { findDevfile } from '../../component/folder.js';
import { parsePorts } from '../../component/ports.js';
import { parseEnv } from '../../component/variables.js';
import { applicationOf } from '../../devfile/application.js';
import { findStack, NoSuchStack } from '../../load/catalog/stacks.js';
import type { Context } from '../../base/context.js';
import { givenFolder } from '../../load/component.js';
import { askName, askStarter, hasSources, NoStackFits, suggestStack } from './ask.js';
import { namedSource, type Source, sourcesIn } from './from/find.js';
import { announceSource, askSource, mentionSources } from './from/offer.js';
import { generatedName, placement, refuseOccupied } from './identity.js';
import { install } from './install.js';
import { existingOrigin, namedOrigin, type Origin, stackOrigin } from './origin.js';
import { resourceBounds } from './resources.js';
import { starterFiles } from './starter.js';
import type { CreateOptions } from './options.js';
import { type ListedComponent, createdFacts } from '../../inspect/component-facts.js';

/** The choices for the new component, from flags, detection or prompts. */
interface Choices extends Pick<CreateOptions, 'starter' | 'project'> {
  origin: Origin;
  name?: string;
}

async function fromDevfile(context: Context, options: CreateOptions, existing?: string): Promise<Choices> {
  const { args, devfile } = options;
  if (existing && ((devfile && resolve(devfile) !== existing) || options.registry || args.length > 1)) {
    throw new UserError(`${existing} is there already.`, {
      hint: 'Use it with `odo create [name]`, or move it away to start from another.',
    });
  }
  if (args.length > 1) {
    throw new UserError('A type cannot be given together with --devfile.', { hint: 'Leave out the type.' });
  }
  const origin = await (existing ? existingOrigin(context, existing) : namedOrigin(context, devfile!, options.token));
  return { origin, name: args[0] };
}

async function fromType(context: Context, options: CreateOptions, folder: string): Promise<Choices> {
  const [type = '', name] = options.args;
  const [stack = '', version] = type.split(':');
  const starter = options.starter === true ? undefined : options.starter;
  const chosen = await findStack(context, { name: stack, version, starter, registry: options.registry });
  return { origin: await stackOrigin(context, chosen), name: name ?? generatedName(stack, folder) };
}

async function fromSuggestion(context: Context, options: CreateOptions, folder: string): Promise<Choices> {
  const { detected, ...chosen } = await suggestStack(context, folder, { ...options, withCluster: false });
  const origin = await stackOrigin(context, chosen);
  const suggested = detected?.name ?? toDnsLabel(chosen.stack.name);
  const { prompter } = context;
  if (!prompter) return { origin, name: suggested };
  const name = await askName(prompter, 'What is the component called?', suggested);
  const current = !options.project && placement(context, {}).project;
  const project = current ? await askName(prompter, 'In which project?', current) : options.project;
  const starter = options.starter ?? (hasSources(folder) ? undefined : await askStarter(prompter, origin.devfile));
  return { origin, name, project, starter };
}

async function createFromDevfile(context: Context, options: CreateOptions, folder: string): Promise<Component> {
  const existing = findDevfile(folder);
  const choose = (): Promise<Choices> => {
    if (existing || options.devfile) return fromDevfile(context, options, existing);
    return (options.args.length > 0 ? fromType : fromSuggestion)(context, options, folder);
  };
  const { origin, name: chosenName, starter, starterToken, port, env, ...where } = { ...options, ...(await choose()) };
  const { metadata } = origin.devfile;
  const declared = metadata?.name?.trim() && toDnsLabel(metadata.name);
  const name = chosenName
    ? checkDnsLabel(chosenName, 'component name')
    : declared || generatedName(metadata?.projectType ?? 'component', folder);
  const { app, project } = placement(context, { ...where, app: where.app ?? applicationOf(origin.devfile) });
  return install(context, {
    folder,
    origin,
    starter: starter ? await starterFiles(context, origin, starter, starterToken) : undefined,
    name: existing ? chosenName : name,
    settings: { Name: name, Project: project, UserCreatedDevfile: existing ? true : undefined, AppName: app },
    ports: parsePorts(port ?? []),
    env: parseEnv(env ?? []),
    bounds: resourceBounds(options),
  });
}

function checkFlags(options: CreateOptions): void {
  if (options.args[1] !== undefined) checkDnsLabel(options.args[1], 'component name');
  if (options.token && !options.devfile) {
    throw new UserError('--token is for the address given with --devfile.', {
      hint: "A starter's token is --starter-token; a registry's is given to `odo registry add`.",
    });
  }
  if ((options.workload ?? options.profile) && options.from === undefined) {
    throw new UserError(`${options.workload ? '--workload' : '--profile'} needs --from.`, {
      hint: 'Name the source, as in `odo create --from k8s`.',
    });
  }
  if (options.starterToken && !options.starter) {
    throw new UserError('--starter-token needs --starter.', { hint: 'Add it, or leave out the token.' });
  }
  parsePorts(options.port ?? []);
  parseEnv(options.env ?? []);
  resourceBounds(options);
}

/** Makes a folder a component. It changes nothing anywhere else. */
async function createComponent(context: Context, given: CreateOptions, folder: string): Promise<Component> {
  const hasDevfile = !!(given.devfile ?? findDevfile(folder));
  // In `odo create --starter nodejs`, the flag's value is the type, since no argument gives one.
  const isType = typeof given.starter === 'string' && given.args.length === 0 && !hasDevfile;
  const options: CreateOptions = isType ? { ...given, args: [String(given.starter)], starter: true } : given;
  const [type = ''] = options.args;
  if (options.s2i || options.git || options.ref || options.binary || (type.includes('/') && !hasDevfile)) {
    return (await import('./s2i.js')).createS2i(context, options, folder);
  }
  return createFromDevfile(context, options, folder).catch(async (error: unknown) => {
    if (!(error instanceof NoSuchStack) || !type || hasDevfile || options.registry || options.starter) throw error;
    // No registry has it, but the cluster may have a builder of that name.
    const { streamBuilder } = await import('../../load/s2i/builder.js');
    const builder = await streamBuilder(context, type, options.project).catch(() => undefined);
    if (!builder) throw error;
    return (await import('./s2i.js')).createS2i(context, options, folder, builder);
  });
}

interface Created<T> {
  components: T[];
  /** They were converted from a source, which may give any number of them. */
  isConverted: boolean;
}

function isBare({ args, devfile, registry, starter, s2i, git, ref, binary }: CreateOptions, folder: string): boolean {
  return args.length === 0 && ![devfile, registry, starter, s2i, git, ref, binary, findDevfile(folder)].some(Boolean);
}

async function createComponents(context: Context, options: CreateOptions): Promise<Created<Component>> {
  const folder = givenFolder(options);
  checkFlags(options);
  refuseOccupied(folder);
  const convert = async (source: Source): Promise<Created<Component>> => {
    const { createFromSource } = await import('./from/create-from.js');
    return { components: await createFromSource(context, options, folder, source), isConverted: true };
  };
  if (options.from !== undefined) return convert(namedSource(options.from, folder));

  const sources = isBare(options, folder) ? sourcesIn(folder) : [];
  const { prompter } = context;
  const chosen = prompter && sources.length > 0 ? await askSource(prompter, folder, sources) : undefined;
  if (chosen) return convert(chosen);
  const unasked = prompter ? [] : sources;
  try {
    const component = await createComponent(context, options, folder);
    if (unasked.length > 0) mentionSources(context, unasked);
    return { components: [component], isConverted: false };
  } catch (error) {
    if (!(error instanceof NoStackFits) || !unasked[0]) throw error;
    announceSource(context, unasked);
    return convert(unasked[0]);
  }
}

/** `odo create`. With `now`, it also pushes. */
export async function create(
  context: Context,
  options: CreateOptions & { now?: boolean },
): Promise<Created<ListedComponent>> {
  const { components, isConverted } = await createComponents(context, options);
  if (options.now) await (await import('./push-created.js')).pushCreated(context, components);
  const state = options.now ? 'Pushed' : 'Not Pushed';
  const listed = components.map((component) => ({
    ...createdFacts(component, state),
    folder: isConverted ? component.folder : undefined,
  }));
  return { components: listed, isConverted };
}
