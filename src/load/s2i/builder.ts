import { ConnectionError, UserError } from '../../base/errors.js';
import { HttpError, isHttpUrl } from '../../base/http.js';
import { fetchBytes } from '../../base/http-fetch.js';
import { imageNameFault, parseImageName } from '../../base/image-name.js';
import { type S2iBuilder, describeBuilder } from '../../component/s2i/builder.js';
import { readImageConfig } from '../image-config.js';
import { optionalCluster } from '../catalog/optional-cluster.js';
import type { Context } from '../../base/context.js';
import { findStreamBuilder } from './image-streams.js';

async function imageConfig(context: Context, image: string): Promise<unknown> {
  try {
    return await readImageConfig(context, image);
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    throw new UserError(`Cannot read the builder image ${image}: ${error.message}`, {
      hint: `Check its name. If it is private, log in with \`podman login ${parseImageName(image).registry}\`.`,
    });
  }
}

async function withScripts({ signal }: Context, builder: S2iBuilder): Promise<S2iBuilder> {
  const { scriptsUrl } = builder;
  if (!scriptsUrl || !isHttpUrl(scriptsUrl)) return builder;
  const fetchScript = async (name: string): Promise<[string, string]> => {
    const bytes = await fetchBytes(`${scriptsUrl.replace(/\/$/, '')}/${name}`, { signal });
    return [name, bytes.toString()];
  };
  return { ...builder, scripts: Object.fromEntries(await Promise.all(['assemble', 'run'].map(fetchScript))) };
}

/** The builder of the cluster's ImageStream of that name, if there is one. */
export async function streamBuilder(context: Context, type: string, project?: string): Promise<S2iBuilder | undefined> {
  const cluster = await optionalCluster(context, project);
  const builder = cluster && (await findStreamBuilder(cluster, type, (image) => imageConfig(context, image)));
  return builder && withScripts(context, builder);
}

/** @param type an ImageStream as `[namespace/]name[:tag]`, or an image */
export async function resolveBuilder(context: Context, type: string, project?: string): Promise<S2iBuilder> {
  const fault = imageNameFault(type);
  if (fault) throw new UserError(`"${type}" is not the name of a builder: ${fault}.`, { hint: 'Check it.' });
  let unreachable: ConnectionError | undefined;
  if (!parseImageName(type).registry) {
    try {
      const builder = await streamBuilder(context, type, project);
      if (builder) return builder;
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      unreachable = error;
    }
  }
  const config = await imageConfig(context, type);
  if (config) return withScripts(context, describeBuilder(type, [config]));
  throw (
    unreachable ??
    new UserError(`There is no ImageStream, and no local image, named "${type}".`, {
      hint: '`odo catalog list components` shows the builders. Name any other image with its registry, as in quay.io/team/builder.',
    })
  );
}
