import { type KubeObject, type ObjectRef, TYPES } from '../../kube/object.js';
import { serviceObjectName, type ServiceRecord, type ServiceSource } from '../render/record.js';
import type { Schema } from '../render/schema.js';
import type { Context } from '../../base/context.js';
import type { ServiceScope } from '../scope.js';

export interface ServicePlan {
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
  plans: ServicePlan[];
}

export const DEFAULT_PLAN = 'default';

/** Creates and inspects the services of one source: built-in, Template or Service Catalog. */
export interface Provider {
  offerings(context: Context, scope: ServiceScope): Promise<Offering[]>;
  /** Returns the object that represents the service on the platform (`primary`), and whether it is up to date. */
  inspect(scope: ServiceScope, record: ServiceRecord): Promise<{ primary?: KubeObject; current: boolean }>;
  /** `secrets` holds the values of the record's secret parameters. */
  make(context: Context, scope: ServiceScope, record: ServiceRecord, secrets: Record<string, string>): Promise<void>;
  /** `ready` means that a client can connect. With `strict`, a permanent failure is thrown. */
  status(scope: ServiceScope, record: ServiceRecord, strict?: boolean): Promise<{ status: string; ready: boolean }>;
  /** Returns the service's Deployments. Their pods show early why the service fails to start. */
  workloads?(scope: ServiceScope, record: ServiceRecord): Promise<ObjectRef[]>;
  /** Returns every object created for the service, in deletion order. */
  objects(scope: ServiceScope, record: ServiceRecord): Promise<ObjectRef[]>;
}

/** The Secret with a service's connection details. */
export function bindingSecret({ name, source }: Pick<ServiceRecord, 'name' | 'source'>, app: string): ObjectRef {
  return { ...TYPES.secret, name: source === 'catalog' ? name : serviceObjectName(name, app) };
}
