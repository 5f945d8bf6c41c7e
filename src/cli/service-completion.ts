import type { Completer } from './command.js';

const names = (): Promise<typeof import('../workflows/shell/service-names.js')> =>
  import('../workflows/shell/service-names.js');

export const completeCatalog: Completer = async (context, flags) => (await names()).catalogNames(context, flags);
export const completeServices: Completer = async (context, flags) => (await names()).serviceNames(context, flags);
export const completeTargets: Completer = async (context, flags) => (await names()).linkTargetNames(context, flags);

export function completeLinks(field: 'name' | 'target'): Completer {
  return async (context, flags) => (await names()).savedLinkNames(context, flags, field);
}
