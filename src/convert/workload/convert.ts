/** A container of a workload → a devfile that develops in it. Its variables and mounts stay in the workload. */
import { posix } from 'node:path';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import type { Findings } from '../../devfile/findings.js';
import { KEEP_IMAGE_FILES } from '../../devfile/image-files.js';
import type { Endpoint } from '../../devfile/model.js';
import { WORKLOAD } from '../../devfile/workload.js';
import type { PodContainer } from '../../kube/pod-spec.js';
import { servingPort } from '../../kube/app-container.js';
import { commandsFor } from '../commands.js';
import { isSystemFolder } from '../dockerfile/sources.js';
import type { Described } from '../draft.js';
import { commandOf, type ImageStart } from './command.js';

export interface WorkloadSource {
  /** Such as `deployment/orders`. */
  workload: string;
  container: PodContainer;
  image: ImageStart;
  project: ProjectFolder;
}

const USUAL_SOURCES = '/projects';
const NOT_HTTP_NAME = /^(tcp|grpc|tls|mongo|mysql|postgres|redis|amqp)/;
const BUILD_OUTPUT = /\.(jar|war|dll)$|(^|\/)(dist|build|target|out|\.next|\.output)\//;

/** None is public: a copy of an internal service, with its credentials, must not get a Route unasked. */
export function endpointsOf(container: PodContainer, { ports: exposed = [] }: ImageStart): Endpoint[] {
  const serving = servingPort(container);
  const guessed = serving ? [String(serving)] : exposed.filter((text) => /^\d+(\/tcp)?$/.test(text));
  const ports = container.ports?.length
    ? container.ports
    : guessed.map((text) => ({ containerPort: Number.parseInt(text) }));
  const endpoints = ports.map((port: NonNullable<PodContainer['ports']>[number]): Endpoint => {
    const isUdp = port.protocol === 'UDP';
    const name = port.name ?? `${isUdp ? 'udp' : 'port'}-${port.containerPort}`;
    const protocol = isUdp ? 'udp' : NOT_HTTP_NAME.test(name) ? 'tcp' : undefined;
    return { name, targetPort: port.containerPort, protocol, exposure: 'internal' };
  });
  // A push waits for the first.
  return endpoints.sort((a, b) => Number(b.targetPort === serving) - Number(a.targetPort === serving));
}

/** The working directory or, if no volume can be there, the folder in which the command names a file of the project. */
function sourcesFolder(workdir: string, words: string[], project: ProjectFolder): string | undefined {
  if (!isSystemFolder(workdir)) return workdir;
  const paths = words.flatMap((each) => each.split(/\s+/)).map((each) => posix.resolve(workdir, each));
  const folders = paths.flatMap((path) =>
    project.sources().flatMap((file) => (path.endsWith(`/${file}`) ? path.slice(0, -file.length - 1) || '/' : [])),
  );
  return folders.find((folder) => !isSystemFolder(folder));
}

/** A file that the command runs, which the project does not have and a build would make. */
function builtFile(words: string[], sources: string, project: ProjectFolder): string | undefined {
  const isMissing = (path: string): boolean =>
    project.text(posix.relative(sources, posix.resolve(sources, path))) === undefined;
  const isOwnProgram = (path: string, index: number): boolean =>
    index === 0 && (path.startsWith('./') || path.startsWith(`${sources}/`)) && !path.includes('node_modules');
  return words.find((each, index) => (BUILD_OUTPUT.test(each) || isOwnProgram(each, index)) && isMissing(each));
}

export function fromPodContainer(
  { workload, container, image, project }: WorkloadSource,
  findings: Findings,
): Described {
  const words = commandOf(container, image);
  const workdir = posix.resolve('/', container.workingDir || image.workdir || '/');
  const sources = sourcesFolder(workdir, words, project);
  const workingDir = !sources || sources === workdir ? '${PROJECT_SOURCE}' : workdir;
  const { commands, reasons } =
    words.length > 0 ? commandsFor({ words, workingDir }, project) : { commands: [], reasons: [] };

  const built = builtFile(words, sources ?? USUAL_SOURCES, project);
  if (words.length === 0) {
    findings.warn(
      undefined,
      `Cannot tell what ${container.image} starts, so nothing is.`,
      'Add a run command to devfile.yaml.',
    );
  } else if (built) {
    const hint = 'Add a build command to devfile.yaml. If the image has no toolchain, name one there that has.';
    findings.warn(undefined, `The command runs ${built}, which an edit of the sources does not change.`, hint);
  }
  if (!sources) {
    const hint = 'In devfile.yaml, set `sourceMapping` to the folder in which the image has the application.';
    findings.warn(undefined, `The container works in ${workdir}, where the sources cannot go.`, hint);
  }

  const { name } = container;
  const component = {
    name,
    attributes: { [WORKLOAD]: workload, [KEEP_IMAGE_FILES]: sources ? true : undefined },
    container: { image: container.image, sourceMapping: sources, endpoints: endpointsOf(container, image) },
  };
  return {
    devfile: {
      schemaVersion: '2.2.0',
      components: [component],
      commands: commands.map((command) => ({ ...command, exec: command.exec && { ...command.exec, component: name } })),
    },
    reasons: [
      `Develops in the container "${name}" of ${workload}, whose variables, mounts and account are read at each push.`,
      sources
        ? `Syncs the sources to ${sources}, and keeps what the image has there.`
        : `Syncs the sources to ${USUAL_SOURCES}.`,
      ...reasons,
    ],
  };
}
