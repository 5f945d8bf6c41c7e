/** Finds the command and working directory that a workload leaves to its image, and whether that has a shell. */
import { type Context, step, warn } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { dockerfileIn } from '../../../build/dockerfile.js';
import { baseImageOf } from '../../../convert/dockerfile/base-images.js';
import { Stages } from '../../../convert/dockerfile/stages.js';
import { type ImageStart, startOfProcess } from '../../../convert/workload/command.js';
import type { Workload } from '../../../kube/kinds.js';
import type { PodContainer } from '../../../kube/pod-spec.js';
import { listPodsOf } from '../../../objects/workloads.js';
import { podState } from '../../../platform/kubernetes/pods.js';
import { NO_SHELL, NO_SHELL_HINT } from '../../../platform/missing-shell.js';
import type { Platform } from '../../../platform/platform.js';
import { Channel } from '../../../remote/channel.js';
import { valuesIn } from '../../../remote/notes.js';
import { lookUpImage, lookUpShell } from './image-build.js';
import { readSource, type SourceRequest } from './request.js';

interface Running {
  platform: Platform;
  workload: Workload;
  container: PodContainer;
}

/** Each item of a list in /proc becomes a line, with \x01 for a line break of its own. */
const printList = (name: string): string => String.raw`tr '\0\n' '\n\1' </proc/1/${name} | sed 's/^/${name} /'; echo`;
const LOOK = `echo "workdir $PWD"; { ${printList('cmdline')}; ${printList('environ')}; } 2>/dev/null; true`;

/** Nothing if no pod runs. It fails if the container has no shell. */
async function askPod({ platform, workload, container }: Running): Promise<ImageStart | undefined> {
  const pods = (await listPodsOf(platform, workload)).filter(({ metadata }) => !metadata.deletionTimestamp);
  const pod = pods
    .map(podState)
    .find(({ containers }) => containers.some((it) => it.name === container.name && it.running));
  if (!pod) return undefined;
  const [channel, lines] = await Channel.open(platform, { pod, container: container.name }, LOOK);
  channel.close();
  const listed = (name: string): string[] =>
    valuesIn(lines, name)
      .filter(Boolean)
      .map((item) => item.replaceAll('\x01', '\n'));
  const { shareProcessNamespace, hostPID } = workload.spec.template.spec;
  const argv = shareProcessNamespace || hostPID ? [] : listed('cmdline');
  return { ...(argv.length > 0 && startOfProcess(argv, listed('environ'), container)), workdir: listed('workdir')[0] };
}

async function startInDockerfile(context: Context, request: SourceRequest): Promise<ImageStart | undefined> {
  const path = dockerfileIn(request.folder);
  if (!path) return undefined;
  const { entrypoint, cmd, workdir, ports } = new Stages(await readSource(context, request, path), {}).target();
  return { entrypoint, cmd, workdir, ports: ports.map(({ text }) => text) };
}

async function requireShell(context: Context, image: string): Promise<void> {
  const { lacksShell, isUnknown } = baseImageOf(image);
  const look = (): Promise<boolean | undefined> => lookUpShell(context, image);
  const hasShell =
    isUnknown && !lacksShell ? await step(context, `Asking the registry about ${image}`, look) : !lacksShell;
  if (hasShell === false) throw new UserError(`${image} ${NO_SHELL}`, { hint: NO_SHELL_HINT });
  if (hasShell) return;
  warn(context, `No pod runs and ${image} cannot be read, so odo cannot tell whether it has a shell.`, {
    hint: 'Check its name, and your login to its registry. If it has none, the first push says so, and leaves the original as it is.',
  });
}

const hasCommand = (start: ImageStart | undefined): boolean => !!(start?.entrypoint?.length || start?.cmd?.length);

export async function findImageStart(
  context: Context,
  request: SourceRequest,
  running: Running,
): Promise<{ image: ImageStart; reasons: string[] }> {
  const { image, command, workingDir } = running.container;
  const seen = await askPod(running);
  if (!seen) await requireShell(context, image);
  if (command?.length && (workingDir || seen)) return { image: { workdir: seen?.workdir }, reasons: [] };
  const config = await lookUpImage(context, image);
  if (config) return { image: config, reasons: [] };

  // A process may have changed its command line, so the Dockerfile knows better.
  const written = await startInDockerfile(context, request);
  const [start, where] = hasCommand(written) ? [written, 'the Dockerfile'] : [seen, 'the running pod'];
  const isTaken = hasCommand(start) && !command?.length;
  return {
    image: { ...start, workdir: seen?.workdir ?? written?.workdir },
    reasons: isTaken ? [`Cannot read ${image} from its registry, so its command is taken from ${where}.`] : [],
  };
}
