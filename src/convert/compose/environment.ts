import { formatTemplate } from '../../component/interpolate.js';
import { ENV_FILES_ATTRIBUTE, ENV_TEMPLATES } from '../../devfile/local-inputs.js';
import { RESERVED_VARIABLES } from '../../devfile/rules/components.js';
import type { ListFiles } from './binds.js';
import type { ServiceDraft } from './draft.js';
import type { Hostnames } from './hostnames.js';
import { written } from './read/nodes.js';
import { deferred, plainText, settled, useDotenv, withProjectName } from './values.js';

/** What a Secret's key may be. */
const KEY = /^[\w.-]+$/;

function unsetVariable({ container }: ServiceDraft, name: string): void {
  container.env = container.env?.filter((variable) => variable.name !== name);
}

export function setVariable(draft: ServiceDraft, name: string, value: string): void {
  unsetVariable(draft, name);
  draft.container.env = [...(draft.container.env ?? []), { name, value }];
}

export function addEnvironment(draft: ServiceDraft, hostnames: Hostnames): void {
  for (const variable of draft.service.environment) {
    const { name, text } = variable;
    const own = text && withProjectName(text.template, text);
    const template = own && hostnames.renamedIn(own, name);
    if (own && template && formatTemplate(own) !== formatTemplate(template)) {
      draft.reasons.push(`${name} has a host's name with dashes, as Kubernetes needs it.`);
    }
    const plain = template && plainText(template);
    if (RESERVED_VARIABLES.includes(name)) draft.leaveOut(variable, name, 'odo sets that variable');
    else if (plain !== undefined && name) setVariable(draft, name, plain);
    else if (!KEY.test(name)) draft.leaveOut(variable, `The variable "${name}"`, 'a Secret cannot hold that name');
    else {
      unsetVariable(draft, name);
      if (!template) useDotenv(draft);
      draft.extend(ENV_TEMPLATES, { [name]: template ? deferred(draft, template) : null });
    }
  }
}

export function addEnvFiles(draft: ServiceDraft, list: ListFiles): void {
  const paths = draft.service.envFiles.flatMap(({ path, required, from }) => {
    const isMissing = !list(path);
    if (isMissing && !required) {
      draft.leaveOut(
        from,
        'An optional env file',
        'it does not exist',
        `Once it does, add it to ${ENV_FILES_ATTRIBUTE}.`,
      );
      return [];
    }
    if (isMissing)
      draft.findings.warn(from.position, `There is no file ${written(from)}.`, 'Create it before you push.');
    settled(draft, from, 'The path of an env file');
    return draft.input(path);
  });
  if (paths.length === 0) return;
  useDotenv(draft);
  draft.attributes[ENV_FILES_ATTRIBUTE] = paths;
}
