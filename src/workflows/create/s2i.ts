import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../base/errors.js';
import type { Component } from '../../component/component.js';
import { findDevfile } from '../../component/folder.js';
import { formatPort, parsePorts } from '../../component/ports.js';
import { updateS2iConfig } from '../../component/s2i-config.js';
import type { S2iBuilder } from '../../component/s2i/builder.js';
import { builderName } from '../../component/s2i/devfile.js';
import { parseEnv } from '../../component/variables.js';
import { type Context, step } from '../../base/context.js';
import type { CreateOptions } from './options.js';
import { generatedName, placement } from './identity.js';
import { resourceBounds } from './resources.js';
import { loadComponent } from '../../load/component.js';
import { rememberBuilder } from '../../load/s2i/builder-record.js';
import { resolveBuilder } from '../../load/s2i/builder.js';
import { ignoreS2iState } from '../../load/s2i/load.js';
import { sourceSettings } from '../../load/s2i/source.js';

function refuseDevfileFlags(options: CreateOptions, folder: string): void {
  const flag = (['devfile', 'registry', 'starter'] as const).find((key) => options[key]);
  if (flag) throw new UserError(`--${flag} is for devfiles, not for an S2I builder.`, { hint: 'Leave it out.' });
  const devfile = findDevfile(folder);
  if (!devfile) return;
  throw new UserError(`${devfile} is there already, and would be used instead of the builder.`, {
    hint: 'Use it with `odo create`, or move it away.',
  });
}

/** @param found the builder, if it has been looked up already */
export async function createS2i(
  context: Context,
  options: CreateOptions,
  folder: string,
  found?: S2iBuilder,
): Promise<Component> {
  const [type, name] = options.args;
  if (!type) {
    throw new UserError('An S2I component needs a builder.', {
      hint: 'Name an ImageStream or an image: `odo create --s2i BUILDER`.',
    });
  }
  refuseDevfileFlags(options, folder);
  const source = sourceSettings(folder, options);
  const { app, project } = placement(context, options);
  const builder =
    found ?? (await step(context, `Reading the builder ${type}`, () => resolveBuilder(context, type, project)));
  if (!builder.scriptsUrl && !options.git && !existsSync(join(folder, '.s2i', 'bin', 'run'))) {
    throw new UserError(`${builder.image} is not an S2I builder: it has no label io.openshift.s2i.scripts-url.`, {
      hint: 'Name a builder, or give the project its own .s2i/bin/assemble and .s2i/bin/run.',
    });
  }
  const ports = options.port ? parsePorts(options.port).map(formatPort) : builder.ports;
  const env = Object.entries(parseEnv(options.env ?? [])).map(([Name, Value]) => ({ Name, Value }));
  const { memoryRequest, memoryLimit, cpuRequest, cpuLimit } = resourceBounds(options);
  updateS2iConfig(folder, {
    Type: type,
    ...source,
    Ports: ports.length > 0 ? ports : undefined,
    Application: app,
    Project: project,
    Name: name ?? generatedName(builderName(type), folder),
    MinMemory: memoryRequest,
    MaxMemory: memoryLimit,
    MinCPU: cpuRequest,
    MaxCPU: cpuLimit,
    Envs: env.length > 0 ? env : undefined,
  });
  rememberBuilder(folder, type, builder);
  ignoreS2iState(folder);
  return loadComponent(context, { context: folder });
}
