/** What the dev Deployment records of its base, for commands that have no devfile. */
import { HIDDEN } from '../../kube/secret-values.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import { allContainers } from '../../kube/pod-spec.js';
import { podTemplateOf } from '../../kube/pod-template.js';
import { WORKLOAD_ANNOTATION } from '../labels.js';
import { secretWordNames } from '../../kube/secret-words.js';

/** The names of the variables whose values were copied from the workload, with spaces between them. */
export const INHERITED_ANNOTATION = 'odo.dev/inherited-env';

/** A Deployment's annotations are copied to its ReplicaSets. */
export function isMadeFromWorkload({ kind, metadata }: KubeObject): boolean {
  return kind === TYPES.deployment.kind && !!metadata.annotations?.[WORKLOAD_ANNOTATION];
}

/** A copy for printing. Any value in the workload's template may be a credential. */
export function hideInheritedValues<T extends KubeObject>(deployment: T): T {
  const inherited = deployment.metadata.annotations?.[INHERITED_ANNOTATION]?.split(' ');
  if (!inherited) return deployment;
  const shown = structuredClone(deployment);
  const hide = (words: string[]): string[] =>
    secretWordNames(words).map((name, index) => (name ? HIDDEN : words[index]!));
  for (const container of allContainers(podTemplateOf(shown)?.spec ?? { containers: [] })) {
    for (const variable of container.env ?? []) if (inherited.includes(variable.name)) variable.value &&= HIDDEN;
    container.command &&= hide(container.command);
    container.args &&= hide(container.args);
  }
  return shown;
}
