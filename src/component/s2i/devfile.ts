import { unlessEmpty } from '../../base/data.js';
import { shellQuote } from '../../base/shell.js';
import { PUSH_PATH } from '../../devfile/local-inputs.js';
import type { Devfile, DevfileCommand, Endpoint } from '../../devfile/model.js';
import { parsePorts } from '../ports.js';
import type { S2iConfig } from '../s2i-config.js';
import assemble from './assemble.sh?text';
import type { S2iBuilder } from './builder.js';
import debugJava from './debug-java.sh?text';
import debugNode from './debug-node.sh?text';
import prelude from './prelude.sh?text';

const CONTAINER = 's2i-builder';
/** This is separate from the working folder, so that the image's own files there are not overwritten. */
const SOURCE_MAPPING = '/tmp/projects';
const PRELUDE_FILE = '"$ODO_STATE_DIR/s2i-prelude"';
const ASSEMBLE_FILE = '"$ODO_STATE_DIR/s2i-assemble"';
const ASSEMBLE = `(. ${ASSEMBLE_FILE})`;
const DEBUGGERS = { node: debugNode, java: debugJava };

// Refuses to run on the local platform, which maps the sources elsewhere. There these scripts would delete folders on
// the user's machine.
const NEEDS_CONTAINER = `[ "$PROJECTS_ROOT" = ${SOURCE_MAPPING} ] || { echo 'An S2I builder needs a container.' >&2; exit 1; }`;

/** The name of the builder alone: `nodejs` of `openshift/nodejs:20`. */
export function builderName(type: string): string {
  return type.replace(/@.*/, '').replace(/.*\//, '').replace(/:.*/, '');
}

function preludeOf(config: S2iConfig, builder: S2iBuilder): string {
  const scriptsPath = builder.scriptsUrl?.replace(/^(image|file):\/\//, '') ?? '/usr/libexec/s2i';
  const values = {
    destination: builder.destination,
    deployments: builder.deploymentsDir ?? '',
    own_variables: (config.Envs ?? []).map(({ Name }) => Name).join(' '),
  };
  const assignments = Object.entries(values).map(([name, value]) => `${name}=${shellQuote(value)}`);
  return [...assignments, `scripts=${builder.scripts ? '$ODO_STATE_DIR' : shellQuote(scriptsPath)}`, prelude].join(
    '\n',
  );
}

/** The build saves its scripts outside the container's file system, since a restart discards the assembled output. */
function buildLine(config: S2iConfig, builder: S2iBuilder): string {
  const fetched = Object.entries(builder.scripts ?? {}).map(
    ([name, text]) => `printf %s ${shellQuote(text)} >"$ODO_STATE_DIR/${name}" && chmod +x "$ODO_STATE_DIR/${name}"`,
  );
  return [
    NEEDS_CONTAINER,
    ...fetched,
    `cat >${PRELUDE_FILE} <<'ODO_END'\n${preludeOf(config, builder)}ODO_END`,
    `cat >${ASSEMBLE_FILE} <<'ODO_END'\n${assemble}ODO_END`,
    `. ${PRELUDE_FILE} && ${ASSEMBLE}\n`,
  ].join('\n');
}

function runLine({ runtime }: S2iBuilder): string {
  return [
    `. ${PRELUDE_FILE}`,
    `[ -f "$destination/.odo-s2i/assembled" ] || ${ASSEMBLE} || exit`,
    `${runtime ? DEBUGGERS[runtime] : ''}exec "$(script run)"\n`,
  ].join('\n');
}

function commandsOf(config: S2iConfig, builder: S2iBuilder, pushPath?: string): DevfileCommand[] {
  const exec = (id: string, kind: 'build' | 'run' | 'debug', commandLine: string): DevfileCommand => ({
    id,
    ...(pushPath && kind !== 'build' && { attributes: { [PUSH_PATH + pushPath]: '.' } }),
    exec: { component: CONTAINER, workingDir: builder.workingDir, group: { kind, isDefault: true }, commandLine },
  });
  return [
    exec('s2i-assemble', 'build', buildLine(config, builder)),
    exec('s2i-run', 'run', runLine(builder)),
    ...(builder.runtime ? [exec('s2i-debug', 'debug', runLine(builder))] : []),
  ];
}

/** A port is public only if the component has a URL for it. */
function endpointsOf({ Url = [], Ports }: S2iConfig, builder: S2iBuilder): Endpoint[] {
  const ports = parsePorts(Ports ?? builder.ports);
  const published = Url.map(({ Name, Port, Secure, Path }) => ({
    name: Name,
    targetPort: Port ?? ports[0]?.number ?? 8080,
    secure: Secure || undefined,
    path: Path,
  }));
  const others = ports
    .filter(({ number, protocol }) => protocol === 'udp' || !published.some(({ targetPort }) => targetPort === number))
    .map(({ number, protocol }): Endpoint => {
      const endpoint = { targetPort: number, exposure: 'internal' } as const;
      return protocol === 'udp'
        ? { name: `udp-${number}`, ...endpoint, protocol }
        : { name: `http-${number}`, ...endpoint };
    });
  return [...published, ...others];
}

/**
 * Generates the devfile that is equivalent to an S2I component.
 * @param pushPath the one file or folder to sync, if not everything
 */
export function s2iDevfile(config: S2iConfig & { Type: string }, builder: S2iBuilder, pushPath?: string): Devfile {
  const { Storage = [] } = config;
  const type = builderName(config.Type);
  const container = {
    image: builder.image,
    mountSources: true,
    sourceMapping: SOURCE_MAPPING,
    memoryRequest: config.MinMemory,
    memoryLimit: config.MaxMemory,
    cpuRequest: config.MinCPU,
    cpuLimit: config.MaxCPU,
    env: unlessEmpty(config.Envs?.map(({ Name, Value = '' }) => ({ name: Name, value: Value }))),
    endpoints: unlessEmpty(endpointsOf(config, builder)),
    volumeMounts: unlessEmpty(Storage.map(({ Name, Path }) => ({ name: Name, path: Path }))),
  };
  return {
    // This is the last schema version in which an endpoint's name can be as long as a URL's name.
    schemaVersion: '2.1.0',
    metadata: { name: config.Name, version: '1.0.0', language: type, projectType: type },
    components: [
      { name: CONTAINER, container },
      ...Storage.map(({ Name, Size }) => ({ name: Name, volume: { size: Size } })),
    ],
    commands: commandsOf(config, builder, pushPath),
  };
}
