/**
 * What well-known images need in a pod. They start as root and prepare their folders, which a `restricted` namespace
 * forbids, and a cloud's new volume is not empty and belongs to root.
 */
import { posix } from 'node:path';
import { lastSegmentOf } from '../../base/image-name.js';
import { isIn } from '../dockerfile/paths.js';
import type { ServiceDraft } from './draft.js';
import { setVariable } from './environment.js';
import { setVariablesOf } from './values.js';
import { addVolume } from './volumes.js';

const POSTGRES = /^(postgres|postgis|pgvector|timescaledb)$/;
const POSTGRES_DATA = '/var/lib/postgresql/data';
const POSTGRES_HOME = '/var/lib/postgresql';

/** The folders that only the image's own user, or root, may write to. */
const WRITTEN_FOLDERS: [RegExp, string[]][] = [
  [/^nginx$/, ['/var/cache/nginx', '/run']],
  [/^(redis|valkey)$/, ['/data']],
  [/^mongo$/, ['/data/db']],
  [/^(mysql|mariadb)$/, ['/var/lib/mysql']],
  [/^httpd$/, ['/usr/local/apache2/logs']],
];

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
  if (!image || build) return;
  const name = lastSegmentOf(image.value);
  if (POSTGRES.test(name)) return placePostgresData(draft);
  if (image.value.includes('bitnami')) return;
  for (const folder of WRITTEN_FOLDERS.find(([pattern]) => pattern.test(name))?.[1] ?? []) {
    if (!volumeAround(draft, folder)) addVolume(draft, posix.basename(folder), folder, true);
  }
}
