import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { parseImageName } from '../base/image-name.js';
import { fetchImageConfig } from '../catalog/image-config.js';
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

/** What `podman login` or `docker login` has stored. */
async function storedLogin({ signal }: Context, registry: string): Promise<string | undefined> {
  const { REGISTRY_AUTH_FILE, XDG_RUNTIME_DIR, DOCKER_CONFIG } = process.env;
  const files = [
    REGISTRY_AUTH_FILE,
    XDG_RUNTIME_DIR && join(XDG_RUNTIME_DIR, 'containers', 'auth.json'),
    join(homedir(), '.config', 'containers', 'auth.json'),
    join(DOCKER_CONFIG || join(homedir(), '.docker'), 'config.json'),
  ];
  const { readCredentialsFile } = await import('../catalog/image-credentials.js');
  for (const file of files.filter((path): path is string => !!path && existsSync(path))) {
    const found = await readCredentialsFile(file, { registry, dockerfile: '' }, signal).catch(() => undefined);
    if (found) return Object.values(found.auths)[0]?.auth;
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
  const access = { login: () => storedLogin(context, registry), signal: context.signal };
  return (await fetchImageConfig({ registry, ...name }, access)) ?? {};
}
