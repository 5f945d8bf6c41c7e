import type { Flag } from './command.js';
import { componentFlags } from './flags.js';

/** A workflow takes these as a `NamedQuery`. */
export const namedComponentFlags = {
  component: {
    type: 'string',
    value: 'NAME',
    description: "A component other than this folder's, looked for in the folders under and beside it",
  },
  ...componentFlags,
} as const satisfies Record<string, Flag>;
