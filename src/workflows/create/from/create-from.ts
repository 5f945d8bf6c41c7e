import { isAbsolute } from 'node:path';
import { type Context, warn } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { isInFolder, leadsOutOf, refuseLinkOut } from '../../../base/links.js';
import { checkDnsLabel } from '../../../base/names.js';
import { STACK_DEVFILE } from '../../../catalog/stack.js';
import type { Component } from '../../../component/component.js';
import { findDevfile } from '../../../component/folder.js';
import { parsePorts } from '../../../component/ports.js';
import { parseEnv } from '../../../component/variables.js';
import { devfileText } from '../../../convert/devfile-text.js';
import type { Draft } from '../../../convert/draft.js';
import type { SourceKind } from '../../../convert/source-kind.js';
import { APPLICATION } from '../../../devfile/application.js';
import { Findings } from '../../../devfile/findings.js';
import { relativeFolder } from '../../../load/folder.js';
import { relativePosixPath } from '../../../sync/host.js';
import type { Customisation } from '../customise.js';
import { placement, refuseOccupied } from '../identity.js';
import { installAll } from '../install.js';
import type { CreateOptions } from '../options.js';
import type { Origin } from '../origin.js';
import { resourceBounds } from '../resources.js';
import type { Source } from './find.js';
import type { Converter } from './request.js';

const CONVERTERS: Record<SourceKind, () => Promise<{ convert: Converter }>> = {
  compose: () => import('./compose.js'),

  manifests: () => import('./manifests.js'),

  dockerfile: () => import('./dockerfile.js'),

  devcontainer: () => import('./devcontainer.js'),

  workload: () => import('./workload.js'),
};

function checkFlags({ args, workload, profile }: CreateOptions, kind: SourceKind): void {
  if (args.length > 1) {
    throw new UserError('A type cannot be given together with --from.', { hint: 'Leave out the type.' });
  }
  if (args[0] !== undefined) checkDnsLabel(args[0], 'component name');
  if (workload && kind !== 'manifests') {
    throw new UserError('--workload chooses among manifests, a kustomization or a chart.', { hint: 'Leave it out.' });
  }
  if (profile && kind !== 'compose') {
    throw new UserError('--profile is for a Compose file.', { hint: 'Leave it out.' });
  }
}

function customisationOf(options: CreateOptions, drafts: Draft[]): Customisation {
  const ports = parsePorts(options.port ?? []);
  const env = parseEnv(options.env ?? []);
  const bounds = resourceBounds(options);
  if (drafts.length > 1 && [ports[0], ...Object.keys(env), ...Object.values(bounds)].some(Boolean)) {
    throw new UserError(`Ports, variables and limits cannot be given for ${drafts.length} components at once.`, {
      hint: "Leave out those flags, and run `odo config set` in a component's folder afterwards.",
    });
  }
  return { ports, env, bounds };
}

function refuseOutside(folder: string, draft: Draft): void {
  if (isInFolder(draft.folder, folder)) return refuseLinkOut(folder, draft.folder);
  throw new UserError(`The component "${draft.name}" would be in ${draft.folder}, which is outside ${folder}.`, {
    hint: 'Nothing was written. Run the command in a folder that holds the whole project.',
  });
}

function refuseExisting(folder: string, isOneOfSeveral: boolean): void {
  if (isOneOfSeveral && findDevfile(folder)) {
    throw new UserError(`${relativeFolder(findDevfile(folder)!)} is there already.`, {
      hint: 'Nothing was written. Run the components with `odo watch --all`. To convert again, first move their devfiles away, or delete them and their data with `odo app delete --all`.',
    });
  }
  refuseOccupied(folder);
  const existing = findDevfile(folder);
  if (!existing) return;
  throw new UserError(`${existing} is there already.`, {
    hint: 'Nothing was written. Use it with `odo create [name]`, or move it away to convert again.',
  });
}

function originOf({ folder, name, devfile }: Draft, { source }: Source, app?: string): Origin {
  const from = isAbsolute(source) ? relativePosixPath(folder, source) : source;
  const comment = `Converted from ${JSON.stringify(from)} by \`odo create\`. Edit it freely: it is not written again.`;
  // A clone has no `.odo`, and must still find the components in one application.
  const attributes = app ? { [APPLICATION]: app, ...devfile.attributes } : devfile.attributes;
  const text = devfileText({ ...devfile, attributes, metadata: { name, ...devfile.metadata } }, comment);
  return { devfile, files: new Map([[STACK_DEVFILE, { bytes: Buffer.from(text) }]]), base: folder };
}

/** Converts a source into one component or several. Either all are written or none. */
export async function createFromSource(
  context: Context,
  options: CreateOptions,
  folder: string,
  source: Source,
): Promise<Component[]> {
  checkFlags(options, source.kind);
  const findings = new Findings(isAbsolute(source.source) ? relativeFolder(source.source) : source.source);
  const { args, project, workload, profile: profiles } = options;
  const { convert } = await CONVERTERS[source.kind]();
  const request = { source: source.source, folder, name: args[0], project, workload, profiles, findings };
  const { drafts, reasons, app } = await convert(context, request);
  if (findings.errorCount > 0) throw findings.failure();

  const customisation = customisationOf(options, drafts);
  const place = placement(context, { app: options.app ?? app, project });
  for (const draft of drafts) {
    refuseOutside(folder, draft);
    refuseExisting(draft.folder, drafts.length > 1);
  }
  const components = await installAll(
    context,
    drafts.map((draft) => ({
      ...customisation,
      folder: draft.folder,
      origin: originOf(draft, source, app && place.app),
      // Outside git, a component's own folder is all that it may read unasked. The user has chosen this one as a whole.
      readable: draft.inputs?.filter((path) => !leadsOutOf(folder, path)),
      settings: { Name: draft.name, Project: place.project, AppName: place.app },
    })),
  );
  for (const text of reasons) context.emit({ type: 'info', text });
  for (const { message, hint, position } of findings.sorted()) warn(context, message, { hint, position });
  return components;
}
