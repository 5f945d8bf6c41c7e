import type { KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { PodLink } from './links.js';
import type { SecurityFacts } from './security.js';

export interface Supervisor {
  /** What a container idles in. Words added to it are a program to start as its child. */
  command: string[];
  stateMount: string;
  stateVariable: string;
}

/** All that rendering needs to know, so that it asks nobody. */
export interface RenderInput {
  component: Component;
  supervisor: Supervisor;
  /** Only a cluster has URLs as objects, and pulls an image for every pod. */
  onCluster: boolean;
  servesRoutes?: boolean;
  /** Where the sources are hosted, for the edit link of OpenShift's console. */
  vcsUri?: string;
  security?: SecurityFacts;
  /** Ids of commands whose containers run the supervisor, besides those of the build, run, debug and test groups. */
  chosenCommands?: string[];
  links?: PodLink[];
  /** By container, the Secret that holds the variables of its `.env` files. */
  envFiles?: ReadonlyMap<string, KubeObject>;
  /** The ConfigMaps, Secrets and claims that are labelled for mounting. */
  automounts?: KubeObject[];
  /** The component's dev objects as they are now. They keep their names, and a Deployment its selector. */
  existing?: KubeObject[];
}
