/**
 * What well-known images need in a pod. They start as root and prepare their folders, which a `restricted` namespace
 * forbids, and a cloud's new volume is not empty and belongs to root.
 */
import { posix } from 'node:path';
import { lastSegmentOf } from '../../base/image-name.js';
import { isIn } from '../dockerfile/paths.js';
import { writtenFoldersOf } from '../written-folders.js';
import type { ServiceDraft } from './draft.js';
import { setVariable } from './environment.js';
import { setVariablesOf } from './values.js';
import { addVolume } from './volumes.js';

const POSTGRES = /^(postgres|postgis|pgvector|timescaledb)$/;
const POSTGRES_DATA = '/var/lib/postgresql/data';
const POSTGRES_HOME = '/var/lib/postgresql';

function volumeAround({ container }: ServiceDraft, path: string): string | undefined {
  return container.volumeMounts?.map((mount) => mount.path ?? '').find((folder) => isIn(path, folder));
}

/** initdb wants an empty folder that it owns, which the top of a volume is not. */
function placePostgresData(draft: ServiceDraft): void {
  const stated = draft.service.environment.find(({ name }) => name === 'PGDATA');
  if (stated && (!stated.text || setVariablesOf(stated.text).length > 0)) return;
  const path = posix.resolve('/', stated?.text?.value ?? POSTGRES_DATA);
  if (!volumeAround(draft, path)) addVolume(draft, 'data', path, true);
  const volume = volumeAround(draft, path)!;
  if (stated && volume !== path) return;
  const folder = posix.join(volume === POSTGRES_HOME ? volume : path, 'pgdata');
  setVariable(draft, 'PGDATA', folder);
  draft.reasons.push(`Keeps its data in ${folder}, since PostgreSQL cannot use the top of a volume.`);
}

export function fitKnownImage(draft: ServiceDraft): void {
  const { image, build } = draft.service;
  const pulled = build ? undefined : image?.value;
  if (pulled && POSTGRES.test(lastSegmentOf(pulled))) return placePostgresData(draft);
  for (const folder of pulled ? writtenFoldersOf(pulled) : draft.foldersOfBuiltImage) {
    if (!volumeAround(draft, folder)) addVolume(draft, posix.basename(folder), folder, true);
  }
}
