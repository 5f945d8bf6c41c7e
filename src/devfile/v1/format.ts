/** Devfile 1.0, the format of Eclipse Che 7. */
import type { EnvVar } from '../model.js';
import { anything, boolean, integer, listOf, mapOf, object, oneOfWords, required, text } from '../schema/shape.js';

export interface Endpoint1 {
  name: string;
  port: number;
  attributes?: Record<string, string>;
}

export interface Entrypoint1 {
  parentName?: string;
  parentSelector?: Record<string, string>;
  containerName?: string;
  command?: string[];
  args?: string[];
}

export const RESOURCE_KEYS = ['memoryLimit', 'memoryRequest', 'cpuLimit', 'cpuRequest'] as const;

export interface Component1 extends Partial<Record<(typeof RESOURCE_KEYS)[number], string>> {
  type: 'dockerimage' | 'kubernetes' | 'openshift' | 'cheEditor' | 'chePlugin';
  alias?: string;
  env?: EnvVar[];
  volumes?: { name: string; containerPath: string }[];
  endpoints?: Endpoint1[];
  mountSources?: boolean;
  automountWorkspaceSecrets?: boolean;
  image?: string;
  command?: string[];
  args?: string[];
  id?: string;
  registryUrl?: string;
  preferences?: Record<string, unknown>;
  reference?: string;
  referenceContent?: string;
  selector?: Record<string, string>;
  entrypoints?: Entrypoint1[];
}

export interface Action1 {
  type?: 'exec' | 'vscode-task' | 'vscode-launch';
  component?: string;
  command?: string;
  workdir?: string;
  reference?: string;
  referenceContent?: string;
}

export interface Command1 {
  name: string;
  actions: Action1[];
  attributes?: Record<string, string>;
  previewUrl?: { port: number; path?: string };
}

export interface Project1 {
  name: string;
  clonePath?: string;
  source: {
    type: 'git' | 'github' | 'zip';
    location: string;
    startPoint?: string;
    tag?: string;
    commitId?: string;
    branch?: string;
    sparseCheckoutDir?: string;
  };
}

export interface Devfile1 {
  metadata?: { name?: string; generateName?: string };
  attributes?: Record<string, unknown>;
  projects?: Project1[];
  components?: Component1[];
  commands?: Command1[];
}

const texts = listOf(text);
const textMap = mapOf(text);

const component = object({
  type: required(oneOfWords('dockerimage', 'kubernetes', 'openshift', 'cheEditor', 'chePlugin')),
  alias: text,
  env: listOf(object({ name: required(text), value: required(text) })),
  volumes: listOf(object({ name: required(text), containerPath: required(text) })),
  endpoints: listOf(object({ name: required(text), port: required(integer), attributes: textMap })),
  mountSources: boolean,
  automountWorkspaceSecrets: boolean,
  ...Object.fromEntries(RESOURCE_KEYS.map((key) => [key, text])),
  image: text,
  command: texts,
  args: texts,
  id: text,
  registryUrl: text,
  preferences: mapOf(anything),
  reference: text,
  referenceContent: text,
  selector: textMap,
  entrypoints: listOf(
    object({ parentName: text, parentSelector: textMap, containerName: text, command: texts, args: texts }),
  ),
});

const action = object({
  type: oneOfWords('exec', 'vscode-task', 'vscode-launch'),
  component: text,
  command: text,
  workdir: text,
  reference: text,
  referenceContent: text,
});

const source = object({
  type: required(oneOfWords('git', 'github', 'zip')),
  location: required(text),
  startPoint: text,
  tag: text,
  commitId: text,
  branch: text,
  sparseCheckoutDir: text,
});

export const DEVFILE_1 = object({
  apiVersion: text,
  schemaVersion: text,
  metadata: { ...object({ name: text, generateName: text }), open: true },
  attributes: mapOf(anything),
  projects: listOf(object({ name: required(text), clonePath: text, source: required(source) })),
  components: listOf(component),
  commands: listOf(
    object({
      name: required(text),
      actions: required(listOf(action)),
      attributes: textMap,
      previewUrl: object({ port: required(integer), path: text }),
    }),
  ),
});
