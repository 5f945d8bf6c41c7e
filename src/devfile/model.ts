/** A devfile 2 as the rest of odo sees it. Defaults are left unset, as in the file. */

/** From schema 2.2.0 on. */
export const MAX_ENDPOINT_NAME_LENGTH = 15;

export const PROTOCOLS = ['http', 'https', 'ws', 'wss', 'tcp', 'udp'] as const;

export type Attributes = Record<string, unknown>;
export type GroupKind = 'build' | 'run' | 'test' | 'debug' | 'deploy';

export interface EnvVar {
  name: string;
  value: string;
}

export interface Endpoint {
  name: string;
  targetPort: number;
  exposure?: 'public' | 'internal' | 'none';
  protocol?: (typeof PROTOCOLS)[number];
  secure?: boolean;
  path?: string;
  attributes?: Attributes;
  annotation?: Record<string, string>;
}

export interface Container {
  image: string;
  env?: EnvVar[];
  command?: string[];
  args?: string[];
  memoryLimit?: string;
  memoryRequest?: string;
  cpuLimit?: string;
  cpuRequest?: string;
  mountSources?: boolean;
  sourceMapping?: string;
  dedicatedPod?: boolean;
  volumeMounts?: { name: string; path?: string }[];
  endpoints?: Endpoint[];
  annotation?: { deployment?: Record<string, string>; service?: Record<string, string> };
}

export interface Volume {
  size?: string;
  ephemeral?: boolean;
}

/** After loading, `inlined` always holds the text, variables substituted, also when it came from `uri`. */
export interface Manifest {
  uri?: string;
  inlined?: string;
  deployByDefault?: boolean;
  endpoints?: Endpoint[];
  /** Set by loading: the file of the kustomization that `uri` names. It has no `inlined` until it is rendered. */
  kustomization?: string;
  /** Set when `inlined` is the output of kustomize, or of Helm for this release. It has no placeholders. */
  rendered?: { release?: string };
}

export interface GitSource {
  remotes: Record<string, string>;
  checkoutFrom?: { remote?: string; revision?: string };
}

export interface Dockerfile {
  uri?: string;
  git?: GitSource & { fileLocation?: string };
  devfileRegistry?: { id: string; registryUrl?: string };
  buildContext?: string;
  args?: string[];
  rootRequired?: boolean;
  /** Extension: another spelling of `uri`. */
  location?: string;
  /** Extension: Secrets with push credentials. */
  envFrom?: { secretRef: { name: string } }[];
}

/** Extension: an image built by a source-to-image builder. */
export interface S2iBuild {
  builderImageStreamTag?: string;
  builderImage?: string;
  builderImageNamespace?: string;
  scriptLocation?: string;
}

export interface Image {
  imageName: string;
  autoBuild?: boolean;
  dockerfile?: Dockerfile;
  s2i?: S2iBuild;
  /** Extension: Secrets with push credentials. */
  envFrom?: { secretRef: { name: string } }[];
}

/** Extension: a chart installed by the `helm` program. */
export interface Helm {
  chart: string;
  /** A values file, or the values themselves. */
  values?: string | Record<string, unknown>;
  variables?: Record<string, string>;
  /** The release's name, in place of one made from the component's. */
  release?: string;
  /** A push applies the chart's objects too. */
  deployByDefault?: boolean;
}

/** Exactly one of the kinds is set. */
export interface DevfileComponent {
  name: string;
  attributes?: Attributes;
  container?: Container;
  volume?: Volume;
  kubernetes?: Manifest;
  openshift?: Manifest;
  image?: Image;
  helm?: Helm;
  custom?: Record<string, unknown>;
}

export interface CommandBase {
  label?: string;
  group?: { kind: GroupKind; isDefault?: boolean };
}

export interface ExecCommand extends CommandBase {
  component: string;
  commandLine: string;
  workingDir?: string;
  env?: EnvVar[];
  hotReloadCapable?: boolean;
  previewUrl?: { port?: number; path?: string };
}

export interface EditorCommand extends CommandBase {
  uri?: string;
  inlined?: string;
}

/** Exactly one of the kinds is set. Ids, and references to them, are in lower case. */
export interface DevfileCommand {
  id: string;
  attributes?: Attributes;
  exec?: ExecCommand;
  apply?: CommandBase & { component: string };
  composite?: CommandBase & { commands?: string[]; parallel?: boolean };
  vscodeTask?: EditorCommand;
  vscodeLaunch?: EditorCommand;
  custom?: CommandBase & Record<string, unknown>;
}

export interface Project {
  name: string;
  attributes?: Attributes;
  git?: GitSource;
  zip?: { location?: string };
  clonePath?: string;
  sparseCheckoutDirs?: string[];
  /** Starter projects only. */
  subDir?: string;
  description?: string;
}

export interface Metadata {
  name?: string;
  version?: string;
  displayName?: string;
  description?: string;
  language?: string;
  projectType?: string;
  tags?: string[];
  architectures?: string[];
  attributes?: Attributes;
  [key: string]: unknown;
}

export type EventName = 'preStart' | 'postStart' | 'preStop' | 'postStop';

/** Flattened: the parent and plugins are merged in, and variables substituted. */
export interface Devfile {
  schemaVersion: string;
  metadata?: Metadata;
  attributes?: Attributes;
  variables?: Record<string, string>;
  components?: DevfileComponent[];
  commands?: DevfileCommand[];
  events?: Partial<Record<EventName, string[]>>;
  projects?: Project[];
  dependentProjects?: Project[];
  starterProjects?: Project[];
}
