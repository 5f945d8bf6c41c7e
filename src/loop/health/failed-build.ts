import { ConnectionError, messageOf } from '../../base/errors.js';
import { noteBuildFailure } from '../../remote/build-note.js';
import type { Connection } from '../connection.js';
import { CommandError } from '../runner.js';
import { excerpt } from './last-lines.js';

/** Leaves the failure in the container, where `odo list` finds it. If that fails, the build counts as interrupted. */
export async function recordFailedBuild(connection: Connection, home: string, error: unknown): Promise<void> {
  if (error instanceof ConnectionError) return;
  connection.building = false;
  const { status, output = [] } = error instanceof CommandError ? error : {};
  await connection.containers
    .channel(home)
    .then((channel) => channel.run(noteBuildFailure(messageOf(error), status, excerpt(output))))
    .catch(() => undefined);
}
