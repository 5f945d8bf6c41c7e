/** Joins the devfile of an application's container with the manifests that hold its workload. */
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { listAt, valueAt } from '../../base/data.js';
import type { Findings } from '../../devfile/findings.js';
import type { LocatedObject } from '../../devfile/manifests.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import { sourcesOf } from '../../devfile/local-inputs.js';
import type { Attributes, Devfile, DevfileComponent, Endpoint } from '../../devfile/model.js';
import { WORKLOAD } from '../../devfile/workload.js';
import { describeObject } from '../../kube/object.js';
import type { PodContainer } from '../../kube/pod-spec.js';
import { formatWorkloadRef } from '../../kube/workload-ref.js';
import { type ImageBuild, stagesOf } from '../dockerfile/convert.js';
import type { Described } from '../draft.js';
import { commandOf } from '../workload/command.js';
import { endpointsOf } from '../workload/convert.js';
import type { Candidate } from './candidates.js';
import { sharersOfImage } from './review.js';

/** A container need not list its ports. Those that its Services lead to then stand for them. */
export function containerWithPorts({ container, workload, services }: Candidate): PodContainer {
  if (container.ports?.length) return container;
  const others = workload.spec.template.spec.containers.flatMap(({ ports }) => ports ?? []);
  const ports = services
    .flatMap((service) => listAt(service, 'spec', 'ports'))
    .filter((port) => (valueAt(port, ['protocol']) ?? 'TCP') === 'TCP')
    .map((port) => valueAt(port, ['targetPort']) ?? valueAt(port, ['port']))
    .filter((port): port is number => typeof port === 'number' && !others.some((each) => each.containerPort === port));
  return { ...container, ports: [...new Set(ports)].map((containerPort) => ({ containerPort })) };
}

/** The build, with what the pod's template puts in place of the image's command and working directory. */
export function startedAsIn(container: PodContainer, build: ImageBuild): ImageBuild {
  const { shipped, final } = stagesOf(build);
  // A stage that is meant for development knows better how to start than the manifest for production.
  if (final !== shipped) return build;
  const { command, args, workingDir } = container;
  if (!command?.length && !args?.length) return { ...build, workingDir };
  const isPlainArguments = !command?.length && isDeepStrictEqual(commandOf(container, {}), args);
  if (isPlainArguments) return { ...build, workingDir, command: args };
  return { ...build, workingDir, entrypoint: commandOf(container, { entrypoint: final.entrypoint }) };
}

/** The template's ports, since its Services lead there. A Dockerfile's EXPOSE adds only those for debuggers. */
function mergeEndpoints(exposed: Endpoint[], container: PodContainer): Endpoint[] {
  const stated = endpointsOf(container, {});
  const isNew = (endpoint: Endpoint): boolean =>
    !stated.some(({ name, targetPort }) => name === endpoint.name || targetPort === endpoint.targetPort);
  if (stated.length > 0) return [...stated, ...exposed.filter((each) => each.exposure === 'none' && isNew(each))];
  // The manifests decide what is public.
  return exposed.map((endpoint) => ({ ...endpoint, exposure: endpoint.exposure ?? 'internal' }));
}

/** As in a chart that still has the port which `helm create` wrote. A push would wait in vain for that. */
export function checkPorts(build: ImageBuild, chosen: Candidate, findings: Findings): void {
  const stated = endpointsOf(containerWithPorts(chosen), {}).map(({ targetPort }) => targetPort);
  const exposed = stagesOf(build).shipped.ports.flatMap(({ text }) => Number.parseInt(text) || []);
  if (stated.length === 0 || exposed.length === 0 || exposed.some((port) => stated.includes(port))) return;
  findings.warn(
    chosen.locate(['spec', 'template', 'spec', 'containers', chosen.container.name, 'ports']),
    `${describeObject(chosen.workload)} has the port ${stated.join(', ')}, but the Dockerfile exposes ${exposed.join(', ')}.`,
    `A push waits for ${stated[0]}. If the application does not listen there, correct the manifests and the devfile's endpoint.`,
  );
}

/** An edit of a manifest changes objects, and need not build or restart the application. */
function withoutManifests(
  attributes: Attributes | undefined,
  devfile: Devfile,
  source: DevfileComponent,
): Attributes | undefined {
  const patterns = patternsOf({ attributes }, WHEN_CHANGED);
  const path = posix.relative(sourcesOf(devfile) ?? '.', source.kubernetes?.uri ?? source.helm?.chart ?? '.');
  const isPlainPathInside = /^\w[\w./-]*$/.test(path);
  if (!patterns?.includes('*') || !isPlainPathInside) return attributes;
  return { ...attributes, [WHEN_CHANGED]: [...patterns, /\.(ya?ml|json)$/.test(path) ? `!/${path}` : `!/${path}/**`] };
}

/** @param devfile made from the Dockerfile or from the container. Its first component is the container */
export function withManifests(
  devfile: Devfile,
  source: { component: DevfileComponent; objects: LocatedObject[] },
  chosen: Candidate,
): Described {
  const [first, ...images] = devfile.components as [DevfileComponent, ...DevfileComponent[]];
  const template = containerWithPorts(chosen);
  const { name } = template;
  const renamed = (own: string): string => (own === name ? `app-${own}` : own);
  const isStated = (variable: { name: string }): boolean => !!template.env?.some((each) => each.name === variable.name);
  const container = {
    ...first.container!,
    env: first.container!.env?.filter((variable) => !isStated(variable)),
    endpoints: mergeEndpoints(first.container!.endpoints ?? [], template),
  };

  const sharers = images.length > 0 ? sharersOfImage(source.objects, chosen) : [];
  const components = [
    { name, attributes: { [WORKLOAD]: formatWorkloadRef(chosen.workload), ...first.attributes }, container },
    ...images.map((each) => ({
      ...each,
      name: renamed(each.name),
      ...(sharers.length > 0 && {
        attributes: each.attributes ?? images.at(-1)?.attributes,
        image: { ...each.image!, autoBuild: true },
      }),
    })),
    { ...source.component, name: renamed(source.component.name) },
  ];
  const commands = devfile.commands?.map(({ exec, apply, ...command }) => ({
    ...command,
    attributes: withoutManifests(command.attributes, devfile, source.component),
    exec: exec && { ...exec, component: name },
    apply: apply && { ...apply, component: renamed(apply.component) },
  }));
  const shared = `These run the built image too, and get an edit only when it is built again: ${sharers.map(describeObject).join(', ')}.`;
  return { devfile: { ...devfile, components, commands }, reasons: sharers.length > 0 ? [shared] : [] };
}
