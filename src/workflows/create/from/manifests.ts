/** `odo create --from` a manifest, a folder of them, a kustomization or a chart. */
import { basename, relative, resolve } from 'node:path';
import type { Context } from '../../../base/context.js';
import { listAt, valueAt } from '../../../base/data.js';
import { UserError } from '../../../base/errors.js';
import { imageNameFault, lastSegmentOf } from '../../../base/image-name.js';
import { toDnsLabel } from '../../../base/names.js';
import { dockerfileIn } from '../../../build/dockerfile.js';
import { declaredName } from '../../../catalog/declared-name.js';
import { projectIn } from '../../../catalog/fit/project.js';
import { baseImageOf } from '../../../convert/dockerfile/base-images.js';
import { fromDockerfile, stagesOf } from '../../../convert/dockerfile/convert.js';
import { stagesBehind } from '../../../convert/dockerfile/stage.js';
import type { Converted, Described } from '../../../convert/draft.js';
import { buildOf, type Candidate, candidatesAmong, imageNameOf } from '../../../convert/manifests/candidates.js';
import { checkPorts, containerWithPorts, startedAsIn, withManifests } from '../../../convert/manifests/convert.js';
import type { DeclaredBuild } from '../../../convert/manifests/declared-builds.js';
import { reviewManifests } from '../../../convert/manifests/review.js';
import { fromPodContainer } from '../../../convert/workload/convert.js';
import { SOURCES } from '../../../devfile/local-inputs.js';
import { describeObject, TYPES } from '../../../kube/object.js';
import { podTemplateOf } from '../../../kube/pod-template.js';
import { parseWorkloadRef } from '../../../kube/workload-ref.js';
import { DEFAULT_APP } from '../../../load/component.js';
import { relativeFolder } from '../../../load/folder.js';
import { NO_SHELL, NO_SHELL_HINT } from '../../../platform/missing-shell.js';
import { workloadName } from '../../../render/names.js';
import { toPosixPath } from '../../../sync/host.js';
import { chooseWorkload, refOf } from './choose-workload.js';
import { mentionsImage } from '../../../render/deploy/images.js';
import { lookUpImage, readImageBuild, registryAdvice } from './image-build.js';
import { type ManifestSource, readManifestSource } from './manifest-source.js';
import { buildsInSubfolders, declaredBuilds } from './project-builds.js';
import type { SourceRequest } from './request.js';

function refuseWithoutWorkload({ source }: SourceRequest, { objects }: ManifestSource): never {
  const other = objects.find(({ object }) => podTemplateOf(object));
  throw new UserError(`${relativeFolder(source)} has no Deployment or StatefulSet that could become the dev pod.`, {
    position: other?.locate(['kind']),
    hint: `${other ? `The dev pod cannot take the place of the kind "${other.object.kind}". ` : ''}Convert the project's Dockerfile instead, and add the manifests to that devfile as a \`kubernetes\` component.`,
  });
}

/** These go into the devfile, whose own errors would point at a file that the user has not written. */
function checkNameAndPorts(chosen: Candidate): void {
  const { workload, container, locate } = chosen;
  if (!parseWorkloadRef(refOf(chosen))) {
    throw new UserError(`${describeObject(workload)} has a name that Kubernetes refuses.`, {
      position: locate(['metadata', 'name']),
      hint: 'Use lowercase letters, digits, dashes and dots.',
    });
  }
  const index = listAt(container, 'ports').findIndex((port) => !Number.isInteger(valueAt(port, ['containerPort'])));
  if (index < 0) return;
  throw new UserError(`A port of ${describeObject(workload)} needs a number as its \`containerPort\`.`, {
    position: locate(['spec', 'template', 'spec', 'containers', container.name, 'ports', index, 'containerPort']),
    hint: 'Write it without quotes.',
  });
}

function checkImage({ container, workload, locate }: Candidate): void {
  const fault = container.image ? imageNameFault(container.image) : 'it is empty';
  if (!fault) return;
  throw new UserError(`"${container.image}", in ${describeObject(workload)}, is not an image name: ${fault}.`, {
    position: locate(['spec', 'template', 'spec', 'containers', container.name, 'image']),
    hint: 'odo applies the manifests as they are. Write any name there: a push and a deploy replace it with the built image.',
  });
}

/** A push changes the image in the rendered objects, but Helm installs only what the values lead to. */
async function checkChartTakesImage(
  source: ManifestSource,
  chosen: Candidate,
  { findings }: SourceRequest,
): Promise<void> {
  const built = { destination: 'registry.invalid/built:probe' };
  const objects = await source.withImage?.({ ...built, declared: imageNameOf(chosen) });
  if (
    !objects ||
    mentionsImage(
      objects.map(({ object }) => object),
      built,
    )
  )
    return;
  findings.warn(
    chosen.locate(),
    `No value of the chart names the image of ${describeObject(chosen.workload)}, so \`odo deploy\` cannot give it the built one.`,
    'Have the template take the image from a value such as `image`. A push works as it is.',
  );
}

function checkName(name: string, { objects }: ManifestSource): string {
  const own = workloadName({ name, app: DEFAULT_APP });
  const kinds: string[] = [TYPES.deployment.kind, TYPES.service.kind];
  const taken = objects.find(({ object }) => kinds.includes(object.kind) && object.metadata.name === own);
  if (!taken) return name;
  throw new UserError(`${describeObject(taken.object)} has the name that the dev pod of "${name}" needs.`, {
    position: taken.locate(['metadata', 'name']),
    hint: `Give the component another name, as in \`odo create ${name}-dev --from …\`.`,
  });
}

async function fromBuild(
  context: Context,
  request: SourceRequest,
  chosen: Candidate,
  { dockerfilePath, context: relativeContext, target, args }: DeclaredBuild & { dockerfilePath: string },
): Promise<Described> {
  const { folder, findings } = request;
  const buildContext = resolve(folder, relativeContext);
  // A name with no registry stands for every image with that last part, whatever the manifests say before it.
  const wanted = { dockerfilePath, context: buildContext, folder, imageName: imageNameOf(chosen), target, args };
  const build = await readImageBuild(context, request, wanted);
  if (stagesBehind(stagesOf(build).shipped).some(({ image }) => lastSegmentOf(image) === build.imageName)) {
    const message = `${describeObject(chosen.workload)} names its image as the Dockerfile's base is named, so \`odo deploy\` does not put the built one there.`;
    build.imageName += '-app';
    findings.warn(chosen.locate(['spec']), message, `Name the image "${build.imageName}" in the manifests.`);
  }
  const { devfile, reasons } = fromDockerfile(startedAsIn(chosen.container, build), findings);
  checkPorts(build, chosen, findings);
  const shown = (path: string): string => toPosixPath(relative(folder, path));
  return {
    devfile: { ...devfile, attributes: { [SOURCES]: shown(buildContext) || undefined } },
    reasons: [`Builds ${build.imageName} from ${shown(dockerfilePath)}.`, ...reasons, ...registryAdvice(context)],
  };
}

async function fromImage(
  context: Context,
  request: SourceRequest,
  chosen: Candidate,
  sources = '.',
): Promise<Described> {
  const container = containerWithPorts(chosen);
  if (baseImageOf(container.image).lacksShell)
    throw new UserError(`${container.image} ${NO_SHELL}`, { hint: NO_SHELL_HINT });
  const isStated = container.command?.length && container.workingDir;
  const image = (isStated ? undefined : await lookUpImage(context, container.image)) ?? {};
  const project = projectIn(resolve(request.folder, sources));
  const { devfile, reasons } = fromPodContainer(
    { workload: refOf(chosen), container, image, project },
    request.findings,
  );
  return {
    devfile: { ...devfile, attributes: { [SOURCES]: sources === '.' ? undefined : sources } },
    reasons: [
      `The project has no Dockerfile for it, so the dev pod and \`odo deploy\` run ${container.image}.`,
      ...reasons.slice(1),
    ],
  };
}

export async function convert(context: Context, request: SourceRequest): Promise<Converted> {
  const { folder, findings } = request;
  const source = await readManifestSource(context, request);
  const all = candidatesAmong(source.objects);
  if (all.length === 0) refuseWithoutWorkload(request, source);

  const release = source.component.helm?.release;
  const names = [basename(folder), declaredName(folder), request.name, release].filter((name) => name !== undefined);
  const [declared, nearby] = [await declaredBuilds(context, request), buildsInSubfolders(folder, all)];
  // With a Dockerfile of its own, the folder is the project, and those below it are helpers.
  const builds = dockerfileIn(folder) ? declared : [...declared, ...nearby];
  const { chosen, why } = await chooseWorkload(context, request, all, { names, builds });
  checkNameAndPorts(chosen);
  checkImage(chosen);
  const name = checkName(request.name ?? release ?? toDnsLabel(chosen.workload.metadata.name), source);

  const isOwnImage =
    names.map((each) => toDnsLabel(each)).includes(toDnsLabel(imageNameOf(chosen))) && dockerfileIn(folder);
  const build = buildOf(chosen, isOwnImage ? declared : [...declared, ...nearby]) ?? {
    image: chosen.container.image,
    context: '.',
  };
  const dockerfilePath = build.dockerfile
    ? resolve(folder, build.dockerfile)
    : dockerfileIn(resolve(folder, build.context));
  const container = dockerfilePath
    ? await fromBuild(context, request, chosen, { ...build, dockerfilePath })
    : await fromImage(context, request, chosen, build.context);
  if (dockerfilePath) await checkChartTakesImage(source, chosen, request);
  reviewManifests(source.objects, chosen, !!dockerfilePath, findings);
  const { devfile, reasons } = withManifests(container.devfile, source, chosen);
  return {
    drafts: [{ folder, name, devfile }],
    reasons: [
      `The dev pod takes the place of ${refOf(chosen)}${why ? `: ${why}` : ''}.`,
      `A push applies the other objects as they are (${source.objects.length - 1} now), and \`odo deploy\` ships them all.`,
      ...(release
        ? [`The deploy makes the Helm release "${release}". Other devfile tools do not read a \`helm\` component.`]
        : []),
      ...container.reasons,
      ...reasons,
    ],
  };
}
