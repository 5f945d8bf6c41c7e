import { buildFlags } from '../build-flags.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'build-images',
  summary: "Build the devfile's images",
  description:
    'Builds every image component, or ./Dockerfile if there is none. With Podman, Buildah or Docker it needs no cluster.',
  examples: [
    { title: 'Build them on this machine', command: 'odo build-images' },
    { title: 'Also push them', command: 'odo build-images --push' },
  ],
  flags: {
    push: { type: 'boolean', description: 'Push each image to its registry' },
    ...buildFlags,
    ...componentFlags,
    ...variableFlags,
  },
  async run({ context, flags, ui }) {
    const { buildImages } = await import('../../workflows/deploy/build-images.js');
    const items = await buildImages(context, flags);
    ui.result(json.imageList(items), () => ({
      columns: ['NAME', 'IMAGE', 'DIGEST'],
      rows: items.map(({ name, image, digest }) => [name, image, digest]),
    }));
  },
});
