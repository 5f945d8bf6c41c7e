/** Services that need no operator: one pod of a public image, a claim for its data, and a generated password. */
import { type KubeObject, TYPES } from '../../kube/object.js';
import { shortHash } from '../../base/names.js';
import { LABELS } from '../../render/labels.js';
import type { PodSpec } from '../../kube/pod-spec.js';
import { securePod, type SecurityFacts } from '../../render/security.js';
import { recordMetadata, serviceLabels, type ServiceRecord } from './record.js';
import type { Schema } from './schema.js';
import { newPassword, secretOf, toData } from './secrets.js';

export interface Builtin {
  name: string;
  displayName: string;
  category: string;
  description: string;
  port: number;
  dataPath: string;
  schema: Schema;
  command?: string[];
  /** Maps each environment variable to the key of the service's Secret that supplies its value. */
  secretEnv: Record<string, string>;
  env?: Record<string, string>;
  /** Succeeds in the container once clients can connect. */
  readyCommand: string[];
}

/** The user and group ID of the server in both official images. */
const SERVER_ID = 999;

function parameters(image: string, own: Record<string, Schema> = {}): Schema {
  const size = { type: 'string', default: '1Gi', pattern: '^\\d+(\\.\\d+)?([KMGTP]i|[kMGTP])?$' };
  return {
    type: 'object',
    properties: {
      ...own,
      image: {
        type: 'string',
        default: image,
        pattern: '^\\S+$',
        description: 'The official image, or a compatible one',
      },
      size: { ...size, description: 'The size of the volume for its data, such as 500Mi or 2Gi' },
      storageClass: {
        type: 'string',
        description: "The storage class of the volume (default: the cluster's default class)",
      },
    },
  };
}

const identifier: Schema = { type: 'string', default: 'app', pattern: '^[A-Za-z_][-A-Za-z0-9_]{0,62}$' };

export const BUILTINS: Builtin[] = [
  {
    name: 'postgresql',
    displayName: 'PostgreSQL',
    category: 'database',
    description: 'A PostgreSQL server with one database, its data on a volume',
    port: 5432,
    dataPath: '/var/lib/postgresql/data',
    schema: parameters('docker.io/library/postgres:17', {
      database: { ...identifier, description: 'The name of the database' },
      username: { ...identifier, description: 'The user who owns it' },
    }),
    secretEnv: { POSTGRES_USER: 'username', POSTGRES_PASSWORD: 'password', POSTGRES_DB: 'database' },
    // The data goes in a subfolder, because initdb requires an empty directory that it owns.
    env: { PGDATA: '/var/lib/postgresql/data/pgdata' },
    // The check uses TCP, because the temporary server that initializes the database listens only on a Unix socket.
    readyCommand: ['sh', '-c', 'pg_isready -q -h 127.0.0.1 -U "$POSTGRES_USER" -d "$POSTGRES_DB"'],
  },
  {
    name: 'redis',
    displayName: 'Redis',
    category: 'database',
    description: 'A Redis server, its data on a volume',
    port: 6379,
    dataPath: '/data',
    schema: parameters('docker.io/library/redis:7.4'),
    command: ['sh', '-c', 'exec docker-entrypoint.sh redis-server --appendonly yes --requirepass "$REDISCLI_AUTH"'],
    secretEnv: { REDISCLI_AUTH: 'password' },
    readyCommand: ['sh', '-c', 'test "`redis-cli ping`" = PONG'],
  },
];

export function withDefaults({ schema }: Builtin, given: Record<string, string>): Record<string, string> {
  const defaults = Object.entries(schema.properties ?? {}).filter(([, { default: value }]) => value !== undefined);
  return { ...Object.fromEntries(defaults.map(([key, { default: value }]) => [key, value as string])), ...given };
}

export interface BuiltinInput {
  builtin: Builtin;
  record: ServiceRecord;
  app: string;
  security?: SecurityFacts;
  /**
   * The data of the existing Secret. The server reads these values only at its first start, so they must not change.
   */
  stored?: Record<string, string>;
}

/** The keys are the well-known entries of the Service Binding specification. */
function connectionData({ builtin, record, stored }: BuiltinInput, host: string): Record<string, string> {
  const {
    username = 'default',
    database,
    password = newPassword(),
  } = { ...withDefaults(builtin, record.parameters), ...stored };
  const port = String(builtin.port);
  const uri = `${builtin.name}://${username}:${encodeURIComponent(password)}@${host}:${port}/${database ?? 0}`;
  return { type: builtin.name, host, port, username, password, ...(database && { database }), uri };
}

function podSpec({ builtin, record, security }: BuiltinInput, name: string): PodSpec {
  const fromSecret = Object.entries(builtin.secretEnv).map(([variable, key]) => ({
    name: variable,
    valueFrom: { secretKeyRef: { name, key } },
  }));
  const container = {
    name: builtin.name,
    image: withDefaults(builtin, record.parameters).image!,
    command: builtin.command,
    env: [...fromSecret, ...Object.entries(builtin.env ?? {}).map(([name, value]) => ({ name, value }))],
    ports: [{ name: builtin.name, containerPort: builtin.port }],
    volumeMounts: [{ name: 'data', mountPath: builtin.dataPath }],
    readinessProbe: { exec: { command: builtin.readyCommand }, periodSeconds: 2, timeoutSeconds: 5 },
  };
  // In other namespaces, the image starts as root, takes ownership of its volume and then switches to this user.
  const needsUser = security?.level === 'restricted' && !security.assignsUser;
  const spec = {
    containers: [container],
    volumes: [{ name: 'data', persistentVolumeClaim: { claimName: name } }],
    automountServiceAccountToken: false,
    ...(needsUser && { securityContext: { runAsUser: SERVER_ID, runAsGroup: SERVER_ID, fsGroup: SERVER_ID } }),
  };
  return securePod(spec, security);
}

export function renderBuiltin(input: BuiltinInput): Record<'secret' | 'claim' | 'service' | 'deployment', KubeObject> {
  const { builtin, record, app } = input;
  const secretMetadata = recordMetadata(record, app);
  const { name } = secretMetadata;
  const labels = serviceLabels(record.name, app);
  const { size, storageClass } = withDefaults(builtin, record.parameters);
  const pod = podSpec(input, name);
  const podLabels = { ...labels, [LABELS.podTemplate]: shortHash(JSON.stringify(pod), 12) };
  return {
    secret: secretOf(secretMetadata, toData(connectionData(input, name))),
    claim: {
      ...TYPES.claim,
      metadata: { name, labels },
      spec: {
        accessModes: ['ReadWriteOnce'],
        storageClassName: storageClass,
        resources: { requests: { storage: size } },
      },
    },
    service: {
      ...TYPES.service,
      metadata: { name, labels },
      spec: { selector: labels, ports: [{ name: builtin.name, port: builtin.port, targetPort: builtin.port }] },
    },
    deployment: {
      ...TYPES.deployment,
      metadata: { name, labels },
      spec: {
        replicas: 1,
        revisionHistoryLimit: 1,
        strategy: { type: 'Recreate' },
        selector: { matchLabels: labels },
        template: { metadata: { labels: podLabels }, spec: pod },
      },
    },
  };
}
