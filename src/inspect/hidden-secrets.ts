import { UserError } from '../base/errors.js';
import { parseYamlDocuments, toYaml } from '../base/yaml.js';
import { dotenvPathsOf } from '../devfile/local-inputs.js';
import type { Devfile, Manifest } from '../devfile/model.js';
import { HIDDEN, hideSecretValues, secretValuesIn } from '../kube/secret-values.js';
import { toTemplate } from '../render/deploy/placeholders.js';
import { isSensitive } from '../base/sensitive.js';

/** Returns the manifest's text for display, and the secret values that it had. */
function hideInManifest(text: string): { shown: string; values: string[] } {
  if (!text.includes('Secret')) return { shown: text, values: [] };
  // Unfilled placeholders are not valid YAML in every place.
  const template = toTemplate(text, () => undefined);
  try {
    const parsed = parseYamlDocuments(template.text, 'manifest', { asKubectl: true, warn: () => undefined });
    const documents = template.fill(parsed.map(({ value }) => value)).value;
    const values = secretValuesIn(documents);
    const rewritten = (): string[] => hideSecretValues(documents).map((document) => toYaml(document));
    return { shown: values.length > 0 ? rewritten().join('---\n') : text, values };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { shown: HIDDEN, values: [text] };
  }
}

/** With `dev.odo.dotenv`, any of the variables may have come from an `.env` file, and have gone into a build argument. */
function hideDotenvValues(devfile: Devfile): Devfile {
  if (!dotenvPathsOf(devfile) || !devfile.variables) return devfile;
  const values = Object.values(devfile.variables).filter(Boolean);
  const hide = (arg: string): string =>
    values.some((value) => arg.includes(value)) ? arg.replace(/(?<==).*/s, HIDDEN) : arg;
  const components = devfile.components?.map((component) => {
    const { image } = component;
    if (!image?.dockerfile?.args) return component;
    return {
      ...component,
      image: { ...image, dockerfile: { ...image.dockerfile, args: image.dockerfile.args.map(hide) } },
    };
  });
  const variables = Object.fromEntries(Object.keys(devfile.variables).map((name) => [name, HIDDEN]));
  return { ...devfile, variables, components };
}

/** The devfile for a description: without the values of its manifests' Secrets, or the variables that supply them. */
export function hideDevfileSecrets(whole: Devfile): Devfile {
  const devfile = hideDotenvValues(whole);
  const secrets: string[] = [];
  const hide = <T extends Manifest>(manifest: T): T => {
    if (manifest.inlined === undefined) return manifest;
    const { shown, values } = hideInManifest(manifest.inlined);
    for (const value of values) secrets.push(value);
    return { ...manifest, inlined: shown };
  };
  const components = devfile.components?.map(({ kubernetes, openshift, ...rest }) => ({
    ...rest,
    ...(kubernetes && { kubernetes: hide(kubernetes) }),
    ...(openshift && { openshift: hide(openshift) }),
  }));
  if (secrets.length === 0) return devfile;

  const placeholders = new Set(secrets.flatMap((text) => text.match(/(?<=\{\{\s{0,9}\.?)\w[\w.-]*/g) ?? []));
  const isSecret = (name: string, value: unknown): boolean =>
    placeholders.has(name) ||
    (typeof value === 'string' &&
      value !== '' &&
      secrets.some(
        (secret) => secret === value || ((isSensitive(name) || value.length >= 8) && secret.includes(value)),
      ));
  const hideValues = <T extends object>(named: T): T =>
    Object.fromEntries(
      Object.entries(named).map(([name, value]) => [name, isSecret(name, value) ? HIDDEN : value]),
    ) as T;
  const commands = devfile.commands?.map((command) =>
    command.apply && command.attributes ? { ...command, attributes: hideValues(command.attributes) } : command,
  );
  return { ...devfile, variables: devfile.variables && hideValues(devfile.variables), components, commands };
}
