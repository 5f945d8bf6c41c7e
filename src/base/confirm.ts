import { UserError } from './errors.js';
import type { Context } from './context.js';

/** Asks for confirmation before something is deleted or overwritten, unless `--force` is given. */
export async function confirm(context: Context, question: string, force: boolean | undefined): Promise<boolean> {
  if (force) return true;
  if (context.prompter) return context.prompter.confirm(question, false);
  throw new UserError(`Confirmation is needed, and there is no terminal to ask on: ${question}`, {
    hint: 'Add --force (-f) to go ahead.',
  });
}
