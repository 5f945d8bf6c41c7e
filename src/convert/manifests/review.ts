/** Tells the user what a push will do with their manifests that they may not expect. */
import { listAt, valueAt } from '../../base/data.js';
import { lastSegmentOf } from '../../base/image-name.js';
import type { Findings } from '../../devfile/findings.js';
import type { LocatedObject } from '../../devfile/manifests.js';
import { describeObject, type KubeObject, TYPES } from '../../kube/object.js';
import { podTemplateOf } from '../../kube/pod-template.js';
import { stringifyJson } from '../../base/json.js';
import { type Candidate, imageNameOf } from './candidates.js';

const CLUSTER_WIDE =
  /^(Cluster\w+|CustomResourceDefinition|PersistentVolume|(Storage|Priority|Ingress|Runtime)Class|\w+WebhookConfiguration|APIService)$/;

function containersRunning(object: KubeObject, imageName: string): unknown[] {
  const spec = podTemplateOf(object)?.spec;
  const containers = [...listAt(spec, 'containers'), ...listAt(spec, 'initContainers')];
  return containers.filter((container) => lastSegmentOf(String(valueAt(container, ['image']))) === imageName);
}

/** The other workloads and Jobs that run the application's image. */
export function sharersOfImage(objects: LocatedObject[], chosen: Candidate): KubeObject[] {
  return objects
    .map(({ object }) => object)
    .filter((object) => object !== chosen.workload && containersRunning(object, imageNameOf(chosen)).length > 0);
}

function reviewNamespace(objects: LocatedObject[], { workload, locate }: Candidate, findings: Findings): void {
  const home = workload.metadata.namespace;
  if (home) {
    findings.warn(
      locate(['metadata', 'namespace']),
      `The manifests name the namespace "${home}". \`odo deploy\` applies them there, but a push applies them in the component's project.`,
    );
  }
  for (const { object, locate } of objects) {
    const { namespace } = object.metadata;
    if (namespace && namespace !== home) {
      const message = `A push applies ${describeObject(object)} in the namespace "${namespace}", outside the component's project.`;
      findings.warn(locate(['metadata', 'namespace']), message);
    } else if (home && stringifyJson(object).includes(`.${home}.svc`)) {
      const message = `${describeObject(object)} has an address in "${home}", which leads there from any project.`;
      findings.warn(locate(), message, 'A Service of the same namespace is reached by its name alone.');
    }
  }
}

function hostsOf(object: KubeObject): string[] {
  const hosts = {
    [TYPES.ingress.kind]: listAt(object, 'spec', 'rules').map((rule) => valueAt(rule, ['host'])),
    [TYPES.route.kind]: [valueAt(object, ['spec', 'host'])],
    HTTPRoute: listAt(object, 'spec', 'hostnames'),
  }[object.kind];
  return Array.isArray(hosts) ? [...new Set(hosts.filter((host) => typeof host === 'string'))] : [];
}

export function reviewManifests(
  objects: LocatedObject[],
  chosen: Candidate,
  isBuilt: boolean,
  findings: Findings,
): void {
  reviewNamespace(objects, chosen, findings);
  const clusterWide = objects.filter(({ object }) => CLUSTER_WIDE.test(object.kind));
  if (clusterWide[0]) {
    const names = clusterWide.map(({ object }) => describeObject(object)).join(', ');
    const message = `These are for the whole cluster, so a push needs rights beyond the project: ${names}.`;
    findings.warn(clusterWide[0].locate(['kind']), message);
  }
  for (const { object, locate } of objects) {
    const hosts = hostsOf(object);
    if (hosts.length > 0) {
      const message = `A push applies ${describeObject(object)}, which asks for the traffic of ${hosts.join(', ')}.`;
      findings.warn(
        locate(['spec']),
        message,
        'If that host is in use on this cluster, convert an overlay or values with another.',
      );
    }
    const running = isBuilt ? containersRunning(object, imageNameOf(chosen)) : [];
    if (running.some((container) => valueAt(container, ['imagePullPolicy']) === 'Never')) {
      const message = `${describeObject(object)} has \`imagePullPolicy: Never\`, so a cluster cannot pull the built image.`;
      findings.warn(locate(['spec']), message, 'Change it to `IfNotPresent`.');
    }
  }
}
