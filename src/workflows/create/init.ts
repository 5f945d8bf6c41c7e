import { basename } from 'node:path';
import { UserError } from '../../base/errors.js';
import { checkDnsLabel, toDnsLabel } from '../../base/names.js';
import { STACK_DEVFILE } from '../../catalog/stack.js';
import type { Component } from '../../component/component.js';
import { DEVFILE_NAMES, findDevfile } from '../../component/folder.js';
import { parsePorts, readPort } from '../../component/ports.js';
import { applicationEndpoints, runContainer } from '../../devfile/query.js';
import { findStack } from '../../load/catalog/stacks.js';
import type { Context, Prompter } from '../../base/context.js';
import { givenFolder } from '../../load/component.js';
import { askName, askStarter, hasSources, suggestStack } from './ask.js';
import { fitOrigin } from './fit.js';
import { refuseOccupied } from './identity.js';
import { install } from './install.js';
import { namedOrigin, type Origin, stackOrigin } from './origin.js';
import { starterFiles } from './starter.js';
import type { ComponentDescription } from '../../inspect/description.js';

export interface InitOptions {
  context?: string;
  name?: string;
  devfile?: string;
  devfileRegistry?: string;
  devfileVersion?: string;
  devfilePath?: string;
  starter?: string;
  architecture?: string[];
  runPort?: string[];
}

interface Answers {
  origin: Origin;
  name: string;
  starter?: string;
  ports: string[];
}

const USAGE = 'Give --name, and either --devfile with a stack or --devfile-path with a file or URL.';

async function fromFlags(context: Context, options: InitOptions): Promise<Answers> {
  const { name, devfile, devfilePath, starter, runPort: ports = [] } = options;
  if (!name || !(devfile ?? devfilePath)) {
    throw new UserError(`${name ? '--devfile or --devfile-path' : '--name'} is missing.`, { hint: USAGE });
  }
  checkDnsLabel(name, 'component name');
  parsePorts(ports);
  if (!devfile) return { origin: await namedOrigin(context, devfilePath!), name, starter, ports };
  const { devfileVersion: version, devfileRegistry: registry, architecture: architectures } = options;
  const chosen = await findStack(context, {
    name: devfile,
    version,
    registry,
    starter,
    architectures,
    clusterFirst: true,
  });
  return { origin: await stackOrigin(context, chosen), name, starter, ports };
}

async function askPorts(prompter: Prompter, origin: Origin, folder: string): Promise<string[]> {
  const { port } = fitOrigin(origin, folder);
  const stated = applicationEndpoints(runContainer(origin.devfile)).map(({ targetPort }) => targetPort);
  const split = (answer: string): string[] => answer.split(/[\s,]+/).filter(Boolean);
  const answer = await prompter.text('Which ports does the application listen on?', {
    initial: (port ? [port] : stated).join(','),
    check: (text) =>
      split(text).every(readPort) ? undefined : 'Write numbers with commas between, such as 8080,9090.',
  });
  return split(answer);
}

async function fromQuestions(context: Context, prompter: Prompter, folder: string): Promise<Answers> {
  const { detected, ...chosen } = await suggestStack(context, folder, { withCluster: true });
  const origin = await stackOrigin(context, chosen);
  const isNew = !hasSources(folder);
  return {
    origin,
    starter: isNew ? await askStarter(prompter, origin.devfile) : undefined,
    ports: isNew ? [] : await askPorts(prompter, origin, folder),
    name: await askName(prompter, 'What is the component called?', detected?.name ?? toDnsLabel(basename(folder))),
  };
}

/** odo 3's `init`: a devfile, and no settings. With no flags it asks. */
export async function init(context: Context, { context: given, ...options }: InitOptions): Promise<Component> {
  const folder = givenFolder({ context: given });
  const existing = findDevfile(folder);
  if (existing)
    throw new UserError(`${existing} is there already.`, { hint: 'Run it with `odo dev`, or move it away.' });
  refuseOccupied(folder);
  const { prompter } = context;
  const hasFlags = Object.values(options).some((value) => value !== undefined);
  if (!hasFlags && !prompter) throw new UserError('There is no terminal to ask on.', { hint: USAGE });
  const answers = await (prompter && !hasFlags
    ? fromQuestions(context, prompter, folder)
    : fromFlags(context, options));

  const starter = answers.starter ? await starterFiles(context, answers.origin, answers.starter) : undefined;
  // As in odo 3, a starter that has a devfile of its own is preferred to the stack's.
  const own = DEVFILE_NAMES.map((name) => starter?.get(name)).find((entry) => entry?.bytes);
  const origin = own ? { ...answers.origin, files: new Map([[STACK_DEVFILE, own]]) } : answers.origin;
  return install(context, { folder, origin, starter, name: answers.name, ports: parsePorts(answers.ports), env: {} });
}

/** `odo init`, which reports the new component as `odo describe component` would. */
export async function initAndDescribe(
  context: Context,
  options: InitOptions,
): Promise<ComponentDescription & { name: string }> {
  const component = await init(context, options);
  const { describeLocalComponent } = await import('../../inspect/description.js');
  return { ...describeLocalComponent(component), name: component.name };
}
