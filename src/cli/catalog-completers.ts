import type { Completer } from './command.js';

export const completeStack: Completer = async (context) => {
  const { stackNames } = await import('../load/catalog/stacks.js');
  return stackNames(context);
};

export const completeRegistry: Completer = async () => {
  const { listRegistries } = await import('../workflows/catalog/manage.js');
  return listRegistries().map(({ name }) => name);
};
