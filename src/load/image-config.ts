import type { Context } from '../base/context.js';
import { valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { parseImageName } from '../base/image-name.js';
import { fetchImageConfig } from '../catalog/image-config.js';
import { storedLogin } from '../catalog/image-credentials.js';
import { parseJson } from '../catalog/oci.js';
import { EngineCli } from '../platform/engine/cli.js';

async function configInEngine({ signal }: Context, image: string): Promise<unknown> {
  for (const engine of ['podman', 'docker'] as const) {
    const result = await new EngineCli(engine)
      .attempt(['image', 'inspect', image], { signal })
      .catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
      });
    if (result?.code === 0) return valueAt(parseJson(Buffer.from(result.stdout), 'image'), [0, 'Config']);
  }
  return undefined;
}

/**
 * An image's `Config`: from the local engine when that has the image, else from its registry.
 * @param defaultRegistry for a name that states none. Without one, such an image is only looked for locally.
 */
export async function readImageConfig(context: Context, image: string, defaultRegistry?: string): Promise<unknown> {
  const local = await configInEngine(context, image);
  if (local) return local;
  const { registry = defaultRegistry, ...name } = parseImageName(image);
  if (!registry) return undefined;
  const access = { login: () => storedLogin(context, registry, name.path), signal: context.signal };
  return (await fetchImageConfig({ registry, ...name }, access)) ?? {};
}
