import { list, envelope, named } from './envelope.js';
import type { Diagnosis } from '../workflows/cluster/doctor.js';
import type { Login } from '../workflows/cluster/login.js';
import type { ProjectInfo } from '../workflows/cluster/project.js';
import type { Versions } from '../workflows/cluster/version.js';
import { unlessEmpty } from '../base/data.js';

export function project({ name, active }: ProjectInfo): object {
  return { ...named('Project', name), status: { active } };
}

export function projectList(projects: ProjectInfo[]): object {
  return list({ items: projects.map(project) });
}

export function namespaceList(projects: ProjectInfo[]): object {
  return { namespaces: unlessEmpty(projects.map(({ name, active }) => ({ name, active }))) };
}

export function login({ server, user, project, context }: Login): object {
  return { ...named('Login', context), spec: { server, user, project } };
}

export function diagnosis({ healthy, platform, checks }: Diagnosis): object {
  return { ...envelope('Diagnosis', {}), healthy, platform, checks };
}

export function versions(odo: { version: string; commit: string }, { cluster, podman }: Versions = {}): object {
  const stated = (version: string | undefined): object | undefined => (version ? { version } : undefined);
  return {
    version: `v${odo.version}`,
    gitCommit: odo.commit,
    cluster: cluster && {
      serverURL: cluster.server,
      kubernetes: stated(cluster.kubernetes),
      openshift: stated(cluster.openshift),
    },
    podman: podman && { client: stated(podman) },
  };
}
