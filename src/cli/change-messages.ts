import type { ConfigOutcome } from '../workflows/configure/config.js';
import type { KeyOutcome } from '../edit/keys.js';
import type { AppDeletion } from '../workflows/delete/app.js';
import type { Deletion } from '../workflows/delete/component.js';
import type { S2iDeletion } from '../workflows/s2i/delete.js';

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

export const NOTHING_DELETED = 'Nothing was deleted';

export function deletionMessage(deletion: Deletion): string {
  if ('declined' in deletion) return NOTHING_DELETED;
  const { name, modes, searched, emptied, files } = deletion;
  const done = [emptied.length > 0 && `${name} from ${emptied.join(' and ')}`, files.join(', ')].filter(Boolean);
  if (done.length > 0) return `Deleted ${done.join(', and ')}`;
  const inMode = modes.length === 1 ? ` in ${modes.join().toLowerCase()} mode` : '';
  return `There is nothing of ${name}${inMode} ${searched.length > 0 ? `in ${searched.join(' and ')}` : 'to delete'}`;
}

export function appDeletionMessage({ name, namespace, withFiles }: AppDeletion): string {
  const done = [
    namespace && `the application ${name} from ${namespace}`,
    withFiles.length > 0 && `odo's files of ${withFiles.join(', ')}`,
  ].filter(Boolean);
  return done.length > 0 ? `Deleted ${done.join(', and ')}` : NOTHING_DELETED;
}

export function s2iDeletionMessage({ name, namespace, deleted }: S2iDeletion): string {
  if (!deleted) return NOTHING_DELETED;
  if (deleted.length > 0) return `Deleted ${deleted.join(', ')}`;
  return `The project ${namespace} has no DeploymentConfig of ${name}; \`odo delete\` removes the component`;
}
