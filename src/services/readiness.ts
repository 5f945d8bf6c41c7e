import { isRecord, listAt } from '../base/data.js';
import type { KubeObject } from '../kube/object.js';

export interface OperatorCondition {
  type?: string;
  status?: string;
  reason?: string;
  message?: string;
}

export interface Readiness {
  status: string;
  ready: boolean;
  /** The operator's error message, if the resource has failed permanently. */
  failure?: string;
}

export function conditionsOf(object: KubeObject | undefined): OperatorCondition[] {
  return listAt(object, 'status', 'conditions').filter(isRecord);
}

/** Operators report readiness in different ways: with a condition, with a phase, or just by setting a status. */
export function readinessOf(object: KubeObject): Readiness {
  const status = isRecord(object.status) ? object.status : {};
  const condition = conditionsOf(object).find(({ type }) => type === 'Ready' || type === 'Available');
  if (condition) {
    const ready = condition.status === 'True';
    return { status: ready ? 'Ready' : (condition.reason ?? 'NotReady'), ready };
  }
  const phase = status.phase ?? status.state;
  if (typeof phase === 'string' && phase) {
    const said = [status.message, status.reason, phase].find((text) => typeof text === 'string' && text) as string;
    const ready = /^(running|ready|available|active|succeeded|completed?|healthy|.* healthy state)$/i.test(phase);
    return { status: phase, ready, failure: /^(failed|error)$/i.test(phase) ? said : undefined };
  }
  const ready = typeof status.ready === 'boolean' ? status.ready : Object.keys(status).length > 0;
  return { status: ready ? 'Ready' : 'Pending', ready };
}
