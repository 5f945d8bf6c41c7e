/** The kinds of object whose fields odo reads or writes. */
import type * as models from '@kubernetes/client-node';
import type { KubeObject, Refined, Wire } from './object.js';
import type { PodSpec, PodTemplate } from './pod-spec.js';

export type ContainerStatus = Wire<models.V1ContainerStatus>;
export type Termination = Wire<models.V1ContainerStateTerminated>;
export type Pod = KubeObject<PodSpec, Wire<models.V1PodStatus>>;

export type Deployment = KubeObject<
  Refined<models.V1DeploymentSpec, { template: PodTemplate }>,
  Wire<models.V1DeploymentStatus>
>;
export type Job = KubeObject<Refined<models.V1JobSpec, { template: PodTemplate }>, Wire<models.V1JobStatus>>;

type WorkloadSpec = Partial<Pick<models.V1DeploymentSpec, 'replicas' | 'paused' | 'selector'>> &
  Partial<Pick<models.V1StatefulSetSpec, 'serviceName' | 'ordinals' | 'persistentVolumeClaimRetentionPolicy'>> &
  Pick<models.V1JobSpec, 'suspend' | 'completions' | 'backoffLimit'> & {
    template: PodTemplate;
    volumeClaimTemplates?: Claim[];
  };
type WorkloadStatus = Wire<models.V1DeploymentStatus> &
  Pick<models.V1JobStatus, 'failed'> &
  Pick<models.V1StatefulSetStatus, 'updateRevision'> &
  Pick<models.V1DaemonSetStatus, 'desiredNumberScheduled' | 'updatedNumberScheduled' | 'numberAvailable'>;

/** Any object that makes pods from a template. It has only the fields of its own kind. */
export type Workload = KubeObject<unknown, Partial<WorkloadStatus>> & { spec: WorkloadSpec };

export type Claim = KubeObject<
  Refined<models.V1PersistentVolumeClaimSpec, { resources: { requests: { storage: string } } }>,
  Wire<models.V1PersistentVolumeClaimStatus>
>;

export type ServiceSpec = Wire<models.V1ServiceSpec>;
export type Service = KubeObject<ServiceSpec, Wire<models.V1ServiceStatus>>;
export type ServicePort = Wire<models.V1ServicePort>;
export type IngressSpec = Wire<models.V1IngressSpec>;
export type Ingress = KubeObject<IngressSpec, Wire<models.V1IngressStatus>>;
export type ClusterEvent = KubeObject & Pick<models.CoreV1Event, 'type' | 'reason' | 'message' | 'involvedObject'>;

/** OpenShift's kind, for which client-node has no model. */
export interface RouteSpec {
  host?: string;
  path?: string;
  port?: { targetPort: number | string };
  tls?: object;
}
export type Route = KubeObject<RouteSpec, { ingress?: { host?: string }[] }>;
