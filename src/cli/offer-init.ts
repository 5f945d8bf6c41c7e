import type { Context } from '../base/context.js';

/** On a terminal, `dev` and `deploy` start with `init` in a project that has no devfile yet. */
export async function offerInit(context: Context, query: { context?: string; devfile?: string }): Promise<void> {
  if (!context.prompter) return;
  const { initIfNeeded } = await import('../workflows/create/init-if-needed.js');
  await initIfNeeded(context, query);
}
