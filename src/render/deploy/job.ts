import { UserError } from '../../base/errors.js';
import type { Job } from '../../kube/kinds.js';
import { TYPES } from '../../kube/object.js';
import { fitName } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import type { DevfileCommand } from '../../devfile/model.js';
import { containersOf, mountsSources } from '../../devfile/query.js';
import { SOURCE_VOLUME } from '../claims.js';
import { renderContainer } from '../container.js';
import { ownEntrypoint } from '../entrypoint.js';
import { componentLabels, RESOLVE_IMAGE_NAMES, type Mode } from '../labels.js';
import { sourcePaths } from '../layout.js';
import { execEntrypoint } from '../pod.js';
import { finishPod, mountsOf, type PodFacts } from './pod.js';

/** Kubernetes deletes the Job after this time, in case odo is killed before it can. */
const KEPT_SECONDS = 60;

export function jobName({ name, app }: Component, { id }: DevfileCommand, mode: Mode): string {
  return fitName(mode === 'Deploy' ? `${name}-${app}-${id}` : `${name}-${app}-dev-${id}`);
}

/** Runs an exec command, or the container that an apply command names, once, in a pod of its own. */
export function renderJob(component: Component, command: DevfileCommand, mode: Mode, facts: PodFacts): Job {
  const source = containersOf(component.devfile).find(
    ({ name }) => name === (command.exec ?? command.apply)?.component,
  );
  if (!source) {
    throw new UserError(`The command "${command.id}" cannot be run here: it names no container, image or manifest.`, {
      position: component.locate(['commands', command.id]),
    });
  }
  const entry = command.exec ? execEntrypoint(command.exec) : ownEntrypoint(source.container);
  const volumeMounts = mountsOf(source) ?? [];
  const variables: Record<string, string> = {};
  if (mountsSources(source.container)) {
    // The Job gets no sources, but the folder must exist, since it may be the command's working directory.
    const { projectsRoot, projectSource } = sourcePaths(component.devfile, source.container);
    Object.assign(variables, { PROJECTS_ROOT: projectsRoot, PROJECT_SOURCE: projectSource });
    const isTaken = volumeMounts.some(({ mountPath }) => mountPath === projectSource);
    if (!isTaken) volumeMounts.push({ name: SOURCE_VOLUME, mountPath: projectSource });
  }
  const parts = { command: entry.command, args: entry.args, volumeMounts, variables };
  const container = { ...renderContainer(component, source, parts), ports: undefined };
  const pod = finishPod(component, [source], { containers: [container], restartPolicy: 'Never' }, facts);

  const labels = componentLabels(component, mode);
  return {
    ...TYPES.job,
    metadata: {
      name: jobName(component, command, mode),
      labels,
      annotations: { ...RESOLVE_IMAGE_NAMES },
    },
    spec: {
      backoffLimit: 1,
      ttlSecondsAfterFinished: KEPT_SECONDS,
      template: { ...pod, metadata: { ...pod.metadata, labels: { ...pod.metadata?.labels, ...labels } } },
    },
  };
}
