/** Turns the services of a Compose project into components. */
import { basename, relative } from 'node:path';
import { UserError } from '../../base/errors.js';
import { toDnsLabel } from '../../base/names.js';
import { DEPENDS_ON } from '../../devfile/depends-on.js';
import type { Findings } from '../../devfile/findings.js';
import { HOSTNAMES } from '../../devfile/hostnames.js';
import { SOURCES } from '../../devfile/local-inputs.js';
import { toPosixPath } from '../../sync/host.js';
import { RUNTIME } from '../commands.js';
import type { Converted } from '../draft.js';
import { runBuiltImage } from './build.js';
import { addHealthCheck, runOnce } from './commands.js';
import { ServiceDraft } from './draft.js';
import { addEndpoints } from './endpoints.js';
import { addEnvFiles, addEnvironment } from './environment.js';
import type { ConversionHost } from './host.js';
import { Hostnames, warnOfStaleAddresses } from './hostnames.js';
import { runImage } from './image.js';
import { fitKnownImage } from './known-images.js';
import { deferPaths } from './late-paths.js';
import { type Plan, planServices, type Workspace } from './plan.js';
import type { ComposeProject } from './read/project.js';
import { addResources, handleUnreadKeys, addSecurity } from './settings.js';
import { addMounts } from './volumes.js';
import { addWatchRules } from './watch.js';

export interface ConversionOptions {
  /** The application's name, if not the project's. */
  app?: string;
  workspace?: Workspace;
}

interface Surroundings {
  app: string;
  plans: Plan[];
  hostnames: Hostnames;
  host: ConversionHost;
}

async function fill(draft: ServiceDraft, { app, plans, hostnames, host }: Surroundings): Promise<void> {
  const { plan, service, devfile, container } = draft;
  draft.addComponent(RUNTIME, { attributes: draft.attributes, container });
  // Never the service's own `image`, whose tag a dev build must not overwrite.
  if (service.build) await runBuiltImage(draft, service.build, toDnsLabel(`${app}-${plan.name}`), host);
  else runImage(draft, host);
  addEnvironment(draft, hostnames);
  addEnvFiles(draft, host.list);
  addEndpoints(draft, plans);
  addMounts(draft, plans, host.list);
  fitKnownImage(draft);
  addResources(draft);
  addSecurity(draft);
  addWatchRules(draft, host.list);
  addHealthCheck(draft);
  if (plan.isOneShot) runOnce(draft);
  handleUnreadKeys(draft);
  warnOfStaleAddresses(plan, draft.findings);

  const needed = plans.filter((other) => service.dependencies.some((each) => each.service === other.service.name));
  const sources = (service.build ?? container.mountSources !== false) ? plan.sources?.folder : undefined;
  if (sources && sources !== plan.folder) devfile.attributes[SOURCES] = draft.input(sources);
  deferPaths(draft);
  devfile.attributes[HOSTNAMES] = hostnames.of(plan);
  if (needed.length > 0) devfile.attributes[DEPENDS_ON] = needed.map(({ name }) => name);
}

function aboutProject({ files, folder, disabled }: ComposeProject): string[] {
  const names = files.map((file) => toPosixPath(relative(folder, file)));
  return [
    ...(files.length > 1 ? [`Reads ${names.join(', then ')}.`] : []),
    ...disabled.map(({ name, profiles }) => `Leaves out "${name}". --profile ${profiles[0]} would add it.`),
  ];
}

export async function convertProject(
  project: ComposeProject,
  host: ConversionHost,
  findings: Findings,
  options: ConversionOptions = {},
): Promise<Converted> {
  const plans = planServices(project, host.list, findings, options.workspace);
  if (plans.length === 0) {
    const [profile] = project.disabled.flatMap(({ profiles }) => profiles);
    if (profile)
      throw new UserError('Every service is in a profile that is off.', { hint: `Add --profile ${profile}.` });
    const [problem] = findings.problems.slice(-1);
    throw new UserError(`There is no service that odo can run. ${problem?.message}`, problem);
  }
  const app = options.app ?? toDnsLabel((project.isNamedInDotenv ? basename(project.folder) : project.name) || 'app');
  const surroundings = { app, plans, host, hostnames: new Hostnames(plans, findings) };
  const drafts = plans.map((plan) => new ServiceDraft(plan, findings));
  for (const draft of drafts) await fill(draft, surroundings);
  if (project.separateNetworks) {
    findings.warn(project.separateNetworks, 'The networks are left out: every service can reach every other.');
  }
  return {
    app,
    drafts: drafts.map(({ plan: { folder, name }, devfile, inputs }) => ({ folder, name, devfile, inputs })),
    reasons: [
      ...aboutProject(project),
      ...(project.isNamedInDotenv && !options.app ? ['Names the application after its folder, not as .env does.'] : []),
      ...drafts.flatMap(({ plan, reasons }) => reasons.map((reason) => `${plan.name}: ${reason}`)),
    ],
  };
}
