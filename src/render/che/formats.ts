/** The files of Che's plug-in registry and of a project's `.che/` folder. */
import { type Position, UserError } from '../../base/errors.js';
import { parseYaml, toYaml } from '../../base/yaml.js';
import { Findings } from '../../devfile/findings.js';
import type { Attributes, Container, Devfile } from '../../devfile/model.js';
import { checkShape } from '../../devfile/schema/check.js';
import { anything, boolean, integer, listOf, mapOf, object, required, text } from '../../devfile/schema/shape.js';
import type { ObjectShape, Shape } from '../../devfile/schema/shape.js';

/** The `spec` of a DevWorkspaceTemplate. */
export type TemplateSpec = Omit<Devfile, 'schemaVersion' | 'metadata'>;

/** An editor or plug-in as a `.che/` file names it. */
export interface CheEntry {
  id?: string;
  registryUrl?: string;
  reference?: string;
  inline?: Record<string, unknown>;
  override?: Record<string, unknown>;
}

/** The format of `meta.yaml`. A devfile's field names are accepted too. */
export interface CheEndpoint {
  name: string;
  targetPort: number;
  public?: boolean;
  attributes?: Attributes;
}

export interface CheMount {
  name: string;
  path?: string;
  mountPath?: string;
  ephemeral?: boolean;
}

export interface CheContainer extends Omit<Partial<Container>, 'volumeMounts' | 'endpoints'> {
  name?: string;
  volumeMounts?: CheMount[];
  volumes?: CheMount[];
  endpoints?: CheEndpoint[];
  ports?: { exposedPort: number }[];
}

/** The `spec` of a `meta.yaml`, which editors and plug-ins had before they were devfiles. */
export interface MetaSpec {
  containers: CheContainer[];
  initContainers?: CheContainer[];
  endpoints?: CheEndpoint[];
}

export interface TheiaPlugin {
  sidecar?: CheContainer & { extensions?: string[] };
  extensions?: string[];
  extension?: string;
  preferences?: Attributes;
  dependencies?: string[];
}

function open(fields: Record<string, Shape>): ObjectShape {
  return { ...object(fields), open: true };
}

const texts = listOf(text);
const record = mapOf(anything);
const mounts = listOf(open({ name: required(text), path: text, mountPath: text, ephemeral: boolean }));
const endpoints = listOf(
  open({ name: required(text), targetPort: required(integer), public: boolean, attributes: record }),
);

const containerFields = {
  image: text,
  command: texts,
  args: texts,
  env: listOf(object({ name: required(text), value: required(text) })),
  memoryLimit: text,
  memoryRequest: text,
  cpuLimit: text,
  cpuRequest: text,
  mountSources: boolean,
  volumeMounts: mounts,
  volumes: mounts,
  endpoints,
  ports: listOf(open({ exposedPort: required(integer) })),
};

const containers = listOf(open({ ...containerFields, name: required(text), image: required(text) }));

export const ENTRY = object({ id: text, registryUrl: text, reference: text, inline: record, override: record }, [
  'id',
  'reference',
  'inline',
]);

export const META_SPEC = open({ containers: required(containers), initContainers: containers, endpoints });

export const EDITOR_DEVFILE = open({
  metadata: open({ name: text }),
  components: required(
    listOf(
      open({
        name: required(text),
        attributes: record,
        container: open({ ...containerFields, image: required(text) }),
      }),
    ),
  ),
});

export const THEIA_PLUGIN = open({
  sidecar: open({ ...containerFields, name: text, extensions: texts }),
  extensions: texts,
  extension: text,
  preferences: record,
  dependencies: texts,
});

/** Validates a definition merged with its override. No file has that text, so errors point at the entry. */
export function conform<T>(shape: Shape, value: unknown, what: string, position: Position | undefined): T {
  const findings = new Findings(what);
  const checked = checkShape<T>(shape, { yaml: parseYaml(toYaml(value), what), location: what }, '', findings);
  const [problem] = findings.problems;
  if (problem) throw new UserError(`In ${what}: ${problem.message}`, { position, hint: problem.hint });
  return checked!;
}
