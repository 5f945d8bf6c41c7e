import { type KubeObject, type ObjectRef, TYPES } from '../../kube/object.js';
import { serviceObjectName, type ServiceRecord, type ServiceSource } from '../render/record.js';
import type { Schema } from '../render/schema.js';
import type { Context } from '../../base/context.js';
import type { ServiceScope } from '../scope.js';

export interface Plan {
  name: string;
  displayName?: string;
  description?: string;
  schema?: Schema;
}

/** A type of service in the catalog. */
export interface Offering {
  name: string;
  source: ServiceSource;
  displayName?: string;
  description?: string;
  category: string;
  hidden?: boolean;
  plans: Plan[];
}

export const DEFAULT_PLAN = 'default';

/** One source of the services that are made from a record. */
export interface Provider {
  offerings(context: Context, scope: ServiceScope): Promise<Offering[]>;
  /** The object that stands for the service on the platform, and whether a push has nothing to do for it. */
  inspect(scope: ServiceScope, record: ServiceRecord): Promise<{ anchor?: KubeObject; current: boolean }>;
  /** `secrets` holds the values of the record's secret parameters. */
  make(context: Context, scope: ServiceScope, record: ServiceRecord, secrets: Record<string, string>): Promise<void>;
  /** `ready` says that a client can connect. A failure that will not pass is thrown, if `strict`. */
  status(scope: ServiceScope, record: ServiceRecord, strict?: boolean): Promise<{ status: string; ready: boolean }>;
  /** The Deployments whose pods can tell early why the service will not start. */
  workloads?(scope: ServiceScope, record: ServiceRecord): Promise<ObjectRef[]>;
  /** Everything that it made, in the order to delete it. */
  objects(scope: ServiceScope, record: ServiceRecord): Promise<ObjectRef[]>;
}

/** The Secret with a service's connection details. */
export function bindingSecret({ name, source }: Pick<ServiceRecord, 'name' | 'source'>, app: string): ObjectRef {
  return { ...TYPES.secret, name: source === 'catalog' ? name : serviceObjectName(name, app) };
}
