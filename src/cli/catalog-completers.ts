import type { Completer } from './command.js';

export const completeStack: Completer = async (context) => {
  const { stackNames } = await import('../workflows/shell/stack-names.js');
  return stackNames(context);
};

export const completeRegistry: Completer = async () => {
  const { listRegistries } = await import('../workflows/catalog/manage.js');
  return listRegistries().map(({ name }) => name);
};
