import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Context } from '../base/context.js';
import { builderOf, checkedConfig, prepareS2i } from '../load/s2i/load.js';
import { dockerfileIn } from './dockerfile.js';
import type { ImageSource } from './image-names.js';

/** An S2I component's image: from the Dockerfile among its sources, else from its builder. */
export async function s2iComponentImage(
  context: Context,
  component: Component,
  source: ImageSource,
): Promise<ImageSource> {
  await prepareS2i(context, component);
  const config = checkedConfig(component.folder);
  const isBinary = config.SourceType === 'binary';
  const contextFolder = isBinary ? component.folder : (component.syncFolder ?? component.folder);
  const uri = dockerfileIn(contextFolder);
  if (uri) return { ...source, contextFolder, image: { dockerfile: { uri } } };
  if (isBinary) {
    throw new UserError(`The image of a binary component needs a Dockerfile, and ${contextFolder} has none.`, {
      hint: `Write one that copies ${config.SourceLocation}, or switch to sources with \`odo update --local\`.`,
    });
  }
  const { image: builderImage, scriptsUrl } = await builderOf(context, component.folder, config);
  // The project's own scripts win, as in a push.
  const scriptLocation = existsSync(join(contextFolder, '.s2i', 'bin'))
    ? undefined
    : scriptsUrl?.replace(/^file:/, 'image:');
  return { ...source, contextFolder, image: { s2i: { builderImage, scriptLocation } } };
}
