import type { Flag } from './command.js';

export const buildFlags = {
  tag: { type: 'string', value: 'IMAGE', description: "The image's name, as REGISTRY/ORGANIZATION/NAME:TAG" },
  credentials: {
    type: 'string',
    value: 'FILE',
    description: "A Docker config.json with the registry's login",
    complete: 'file',
  },
  builder: {
    type: 'string',
    value: 'NAME',
    description: 'What builds the image (default: the first of these that is there; Kaniko is archived upstream)',
    choices: ['podman', 'buildah', 'docker', 'openshift', 'kaniko'],
  },
} as const satisfies Record<string, Flag>;
