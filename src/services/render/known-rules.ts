/** Where well-known operators put their connection details. Their CRDs do not say, so the binding operator knew it too. */
import { groupKindOf, type ObjectType } from '../../kube/object.js';
import { type BindingRule, PROVISIONED_RULE } from './binding-rules.js';

const text = (name: string, literal: string): BindingRule => ({ name, literal, optional: false });
const field = (name: string, path: string): BindingRule => ({ name, path, optional: false });

function wholeSecret(path: string): BindingRule {
  return { name: '', path, objectType: 'Secret', optional: false };
}

/** Every key of the Secret, and then some of them under their usual names. */
function secret(path: string, usualNames: Record<string, string> = {}): BindingRule[] {
  const whole = wholeSecret(path);
  return [whole, ...Object.entries(usualNames).map(([name, sourceKey]) => ({ ...whole, name, sourceKey }))];
}

const KNOWN_RULES = new Map<string, BindingRule[]>([
  [
    'Cluster.postgresql.k8s.enterprisedb.io',
    [
      ...secret('{.metadata.name}-{.spec.bootstrap.initdb.owner}'),
      text('type', 'postgresql'),
      text('provider', 'enterprisedb'),
      field('host', '{.status.writeService}'),
      field('database', '{.spec.bootstrap.initdb.database}'),
    ],
  ],
  [
    'PostgresCluster.postgres-operator.crunchydata.com',
    [
      ...secret('{.metadata.name}-pguser-{.metadata.name}', { database: 'dbname', username: 'user' }),
      ...secret('{.metadata.name}-cluster-cert'),
      text('type', 'postgresql'),
      text('provider', 'crunchydata'),
    ],
  ],
  [
    'PerconaXtraDBCluster.pxc.percona.com',
    [
      ...secret('{.spec.secretsName}', { password: 'root' }),
      text('type', 'mysql'),
      text('provider', 'percona'),
      field('host', '{.status.host}'),
      text('port', '3306'),
      text('database', 'mysql'),
      text('username', 'root'),
    ],
  ],
  [
    'PerconaServerMongoDB.psmdb.percona.com',
    [
      ...secret('{.spec.secrets.users}', {
        username: 'MONGODB_USER_ADMIN_USER',
        password: 'MONGODB_USER_ADMIN_PASSWORD',
      }),
      text('type', 'mongodb'),
      text('provider', 'percona'),
      field('host', '{.status.host}'),
    ],
  ],
  [
    'Redis.redis.redis.opstreelabs.in',
    [
      text('type', 'redis'),
      field('host', '{.metadata.name}'),
      {
        ...wholeSecret('{.spec.kubernetesConfig.redisSecret.name}'),
        name: 'password',
        sourceKey: 'password',
        optional: true,
      },
    ],
  ],
  ['RabbitmqCluster.rabbitmq.com', [PROVISIONED_RULE]],
]);

/** They hold for every API version, since these fields have outlived the versions that the binding operator listed. */
export function knownRules(type: ObjectType): BindingRule[] {
  return KNOWN_RULES.get(groupKindOf(type)) ?? [];
}
