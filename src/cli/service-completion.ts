import type { Completer } from './command.js';

export const completeCatalog: Completer = async (context, flags) =>
  (await import('../workflows/service/browse.js')).completeCatalog(context, flags);

export const completeServices: Completer = async (context, flags) =>
  (await import('../workflows/service/list.js')).completeServices(context, flags);

export const completeTargets: Completer = async (context, flags) =>
  (await import('../workflows/link/link.js')).completeTargets(context, flags);

export const completeLinks =
  (field: 'name' | 'target'): Completer =>
  async (context, flags) => {
    const { loadNamedComponent } = await import('../load/named.js');
    const { listLinks } = await import('../services/links/links.js');
    return listLinks(await loadNamedComponent(context, { ...flags, name: undefined })).map((link) => link[field]);
  };
