import type { Problem } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { Devfile } from './model.js';

/** The setting in `metadata` by which devfile 2.0 names the manifest to deploy. */
export const MANIFEST_KEY = 'alpha.deployment-manifest';

/** Whether it names a file with placeholders that only a deploy reads. */
export function hasLateTemplates({ components = [], metadata }: Devfile): boolean {
  const manifest = metadata?.[MANIFEST_KEY] ?? metadata?.attributes?.[MANIFEST_KEY];
  return !!manifest || components.some(({ helm }) => typeof helm?.values === 'string');
}

/** A warning for each key of `--var` and `--var-file` that is not among the `referenced` names. */
export function unusedVariables(given: Readonly<Record<string, string>>, referenced: readonly string[]): Problem[] {
  const unset = referenced.filter((name) => !Object.hasOwn(given, name) && !name.startsWith('.'));
  return Object.keys(given)
    .filter((name) => !referenced.includes(name))
    .map((name) => ({
      severity: 'warning',
      message: `Nothing uses the variable "${name}" of --var or --var-file.`,
      hint:
        didYouMean(name, unset) ??
        `Write {{${name}}} where its value belongs. To set an environment variable, use \`odo config set --env\`.`,
    }));
}

/** The same for the devfiles that share these values. Nothing, if a file that has not been read may use them. */
export function variablesUnusedBy(
  loaded: readonly { devfile: Devfile; referenced?: ReadonlySet<string> }[],
  given: Readonly<Record<string, string>> = {},
): Problem[] {
  if (Object.keys(given).length === 0 || loaded.some(({ devfile }) => hasLateTemplates(devfile))) return [];
  return unusedVariables(
    given,
    loaded.flatMap(({ referenced = [] }) => [...referenced]),
  );
}
