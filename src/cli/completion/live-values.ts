import type { Context } from '../../base/context.js';
import type * as Names from '../../workflows/shell/names.js';
import type { Completer } from '../command.js';

/** A Tab key that takes longer than this feels stuck. */
const DEADLINE_MS = 2000;

/** For the flags and arguments that many commands share, by a flag's key or as `path <argument>`. */
const SHARED: [pattern: RegExp, source: keyof typeof Names][] = [
  [/^(project|namespace|serviceNamespace)$|^(project (set|delete)|(set|delete) namespace) </, 'projectNames'],
  [/^app$|^app (describe|delete) </, 'applicationNames'],
  [/^component$|^(describe|delete|log|status|link|unlink) </, 'componentNames'],
  [/^kubeContext$/, 'kubeContextNames'],
  [/^(build|run|debug|test)Command$|^run </, 'commandIds'],
  [/^container$/, 'containerNames'],
  [/^url delete </, 'savedUrlNames'],
  [/^storage delete </, 'savedVolumeNames'],
];

function sharedCompleter(name: string): Completer | undefined {
  const [, source] = SHARED.find(([pattern]) => pattern.test(name)) ?? [];
  return source && (async (context, flags) => (await import('../../workflows/shell/names.js'))[source](context, flags));
}

/** Returns no values on an error or after the deadline: completion cannot report errors, and must not hang. */
export async function liveValues(
  name: string,
  own: Completer | undefined,
  flags: Record<string, unknown>,
): Promise<string[]> {
  const completer = own ?? sharedCompleter(name);
  if (!completer) return [];
  const controller = new AbortController();
  const context: Context = {
    signal: controller.signal,
    emit: () => undefined,
    // The process ends right after the answer, which releases every connection.
    defer: () => undefined,
    platform: flags.platform as string | undefined,
    kubeconfig: flags.kubeconfig as string | undefined,
    kubeContext: flags.kubeContext as string | undefined,
  };
  const deadline = new Promise<string[]>((resolve) => setTimeout(resolve, DEADLINE_MS, []));
  try {
    return [...new Set(await Promise.race([completer(context, flags), deadline]))];
  } catch {
    return [];
  } finally {
    controller.abort();
  }
}
