export { stackNames } from '../../load/catalog/stacks.js';
