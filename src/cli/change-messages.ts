import type { ConfigOutcome } from '../workflows/configure/config.js';
import type { KeyOutcome } from '../edit/keys.js';

export function keyMessage(outcome: KeyOutcome, prefix = ''): string {
  if (outcome.action === 'declined') return 'Nothing was changed';
  if (outcome.action === 'unset') return `${prefix}${outcome.key} is unset`;
  return `${prefix}${outcome.key} ${outcome.action === 'added' ? 'now include' : 'is now'} ${outcome.value}`;
}

export function configMessage(outcome: ConfigOutcome, wasPushed = false): string {
  if (outcome.action === 'declined') return keyMessage(outcome);
  const next = wasPushed ? ', and the component is pushed' : '; `odo push` applies it';
  if ('key' in outcome) return keyMessage(outcome) + next;
  return (outcome.action === 'environment' ? 'The environment is updated' : 'The configuration is as it was') + next;
}
