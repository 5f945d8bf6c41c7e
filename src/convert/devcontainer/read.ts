/** Reads a `devcontainer.json`, as https://containers.dev/implementors/json_reference describes it. */
import * as v from 'valibot';
import { type DataPath, formatPath, isRecord } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import { jsoncLocator, parseJsonc } from '../../base/jsonc.js';
import type { SourceText } from '../../base/source-text.js';
import type { Findings } from '../../devfile/findings.js';

const TEXT = v.string('text');
const TEXTS = v.array(TEXT, 'a list of text');
const SCALAR = v.union([TEXT, v.number(), v.boolean()], 'text');
const ONE_COMMAND = v.union([TEXT, TEXTS], 'text or a list of words');
const PORT = v.union([v.number(), TEXT], 'a port');

/** The library takes a list for an object. */
function mapping<Schema extends v.GenericSchema>(schema: Schema): v.GenericSchema<unknown, v.InferOutput<Schema>> {
  return v.pipe(v.custom<v.InferInput<Schema>>(isRecord, 'an object'), schema);
}

const COMMAND = v.nullish(
  v.union([TEXT, TEXTS, mapping(v.record(TEXT, ONE_COMMAND))], 'text, a list of words, or an object of commands'),
);

const MOUNT = v.object({ type: v.optional(TEXT), source: v.optional(TEXT), target: TEXT });
const BUILD = v.looseObject({
  dockerfile: v.optional(TEXT),
  context: v.optional(TEXT),
  target: v.optional(TEXT),
  args: v.optional(mapping(v.record(TEXT, SCALAR))),
  options: v.optional(TEXTS),
});

const SETTINGS = v.looseObject({
  image: v.optional(TEXT),
  build: v.optional(mapping(BUILD)),
  dockerFile: v.optional(TEXT),
  context: v.optional(TEXT),
  dockerComposeFile: v.optional(v.union([TEXT, TEXTS], 'a path or a list of paths')),
  service: v.optional(TEXT),
  runServices: v.optional(TEXTS),
  workspaceFolder: v.optional(TEXT),
  workspaceMount: v.optional(TEXT),
  containerEnv: v.optional(mapping(v.record(TEXT, v.nullable(SCALAR)))),
  remoteEnv: v.optional(mapping(v.record(TEXT, v.nullable(SCALAR)))),
  containerUser: v.optional(TEXT),
  remoteUser: v.optional(TEXT),
  forwardPorts: v.optional(v.array(PORT, 'a list of ports')),
  appPort: v.optional(v.union([PORT, v.array(PORT)], 'a port or a list of ports')),
  portsAttributes: v.optional(mapping(v.record(TEXT, mapping(v.record(TEXT, v.unknown()))))),
  mounts: v.optional(v.array(v.union([TEXT, MOUNT], 'text, or an object with a `target`'), 'a list of mounts')),
  runArgs: v.optional(TEXTS),
  features: v.optional(mapping(v.record(TEXT, v.unknown()))),
  onCreateCommand: COMMAND,
  updateContentCommand: COMMAND,
  postCreateCommand: COMMAND,
  postStartCommand: COMMAND,
  postAttachCommand: COMMAND,
});

export type Settings = v.InferOutput<typeof SETTINGS>;

/** The keys that the converter carries over, or explains by itself. */
export const CONVERTED_KEYS = Object.keys(SETTINGS.entries);
export const CONVERTED_BUILD_KEYS = Object.keys(BUILD.entries);

export interface DevContainerFile {
  settings: Settings;
  locate: (...path: DataPath) => Position;
  findings: Findings;
}

export function readDevContainer(source: SourceText, findings: Findings): DevContainerFile {
  const value = parseJsonc(source.text, source.file);
  const locator = jsoncLocator(source);
  const locate = (...path: DataPath): Position => locator(path);
  const hint = 'It needs `image`, `build.dockerfile` or `dockerComposeFile`.';
  if (!isRecord(value)) throw new UserError('A devcontainer.json holds one object.', { position: locate(), hint });

  const result = v.safeParse(SETTINGS, value);
  if (!result.success) {
    for (const { path = [], message } of result.issues) {
      const keys = path.map(({ key }) => key as string | number);
      findings.error(locate(...keys), `\`${formatPath(keys)}\` must be ${message}.`);
    }
    throw findings.failure();
  }
  const { image, build, dockerFile, dockerComposeFile, service } = result.output;
  if (![image, build?.dockerfile, dockerFile, dockerComposeFile?.length].some(Boolean)) {
    throw new UserError('The dev container has no image.', { position: locate('build'), hint });
  }
  if (dockerComposeFile?.length && !service) {
    throw new UserError('`dockerComposeFile` needs `service`.', {
      position: locate('dockerComposeFile'),
      hint: 'Name the service that is the dev container.',
    });
  }
  return { settings: result.output, locate, findings };
}
