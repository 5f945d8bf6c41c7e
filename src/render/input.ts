import type { KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { WorkloadBase } from './base/base.js';
import type { ConfigData } from './config-version.js';
import type { HostFacts } from './hosts.js';
import type { PodLink } from './links.js';
import type { MountedFiles } from './mounted-files.js';
import type { SecurityFacts } from './security.js';

export interface Supervisor {
  /** The container's entrypoint. Any further arguments are started as its child. */
  command: string[];
  stateMount: string;
  stateVariable: string;
}

/** Everything that rendering needs, so that it does no I/O. */
export interface RenderInput {
  component: Component;
  supervisor: Supervisor;
  /** Only on a cluster are URLs Ingresses or Routes, and images pulled for every pod. */
  onCluster: boolean;
  /** The containers are processes of this machine. */
  runsNoImages?: boolean;
  servesRoutes?: boolean;
  hosts?: HostFacts;
  /** Where the sources are hosted, for the edit link of OpenShift's console. */
  vcsUri?: string;
  security?: SecurityFacts;
  /** Ids of commands whose containers run the supervisor, besides those of the build, run, debug and test groups. */
  chosenCommands?: string[];
  links?: PodLink[];
  /** By container, the Secret that holds the variables of its `.env` files. */
  envFiles?: ReadonlyMap<string, KubeObject>;
  /** By container, the files of its `dev.odo.files`. */
  files?: ReadonlyMap<string, MountedFiles>;
  /** The ConfigMaps, Secrets and claims that are labelled for mounting. */
  automounts?: KubeObject[];
  /** The Secrets and ConfigMaps whose change replaces a pod that uses them. */
  config?: ConfigData;
  /** The workload that the main pod is made from. */
  base?: WorkloadBase;
  /** The existing dev objects. Rendering keeps their names, and a Deployment's selector. */
  existing?: KubeObject[];
}
