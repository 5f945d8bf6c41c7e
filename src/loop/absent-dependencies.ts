import { type Context, warn } from '../base/context.js';
import { DEPENDS_ON, dependenciesOf } from '../devfile/depends-on.js';
import type { ConnectedComponent } from '../load/connect.js';
import { devPods } from '../objects/pods.js';

/** A component that is pushed alone, or picked by name, does not start what it depends on. */
export async function warnOfAbsentDependencies(
  context: Context,
  { component, platform }: ConnectedComponent,
): Promise<void> {
  const names = dependenciesOf(component.devfile).filter((name) => name !== component.name);
  const pods = await Promise.all(names.map((name) => devPods(platform, { name, app: component.app })));
  for (const name of names.filter((_, position) => pods[position]?.length === 0)) {
    warn(context, `"${component.name}" depends on "${name}", which does not run on ${platform.place}.`, {
      position: component.locate(['attributes', DEPENDS_ON, name]),
      hint: `Run \`odo push --all ${name}\` in a folder above it.`,
    });
  }
}
