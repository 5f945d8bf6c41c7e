/**
 * Converts a recipe's pods to container components when they mount the sources or run commands, because only container
 * components can do that.
 */
import { valueAt } from '../../base/data.js';
import type { ServiceSpec } from '../../kube/kinds.js';
import type { KubeObject } from '../../kube/object.js';
import { allContainers, type PodContainer } from '../../kube/pod-spec.js';
import { placedLike, positionOf } from '../places.js';
import { addContainer, volumeNamed } from './containers.js';
import type { Conversion } from './conversion.js';
import type { Component1, Endpoint1 } from './format.js';
import { matchesRecipeLabels, hasValidLists, type RecipePod, podsOf } from './recipe.js';

class PodConverter {
  private readonly convertedObjects = new Set<KubeObject>();
  private readonly pods: RecipePod[];

  constructor(
    private readonly objects: KubeObject[],
    private readonly component: Component1,
    private readonly conversion: Conversion,
  ) {
    this.pods = podsOf(objects);
  }

  run(): KubeObject[] {
    const endpoints = [...(this.component.endpoints ?? []), ...this.serviceEndpoints()];
    const containers = this.pods.flatMap((pod) => pod.spec.containers);
    const ownerOf = ({ port }: Endpoint1): PodContainer | undefined =>
      containers.find(({ ports }) => ports?.some(({ containerPort }) => containerPort === port)) ?? containers[0];
    for (const pod of this.pods) {
      this.convertedObjects.add(pod.owner);
      const { containers: _containers, initContainers: _init, volumes: _volumes, ...others } = pod.spec;
      for (const key of Object.keys(others)) this.drop(`\`${key}\` of the pod "${pod.owner.metadata.name}"`);
      for (const container of allContainers(pod.spec)) {
        const own = endpoints.filter((endpoint) => ownerOf(endpoint) === container);
        this.addContainer(container, pod, own);
      }
    }
    return this.objects.filter((object) => !this.convertedObjects.has(object));
  }

  /** After conversion, a Service would no longer select these pods. A discoverable endpoint keeps its host name. */
  private serviceEndpoints(): Endpoint1[] {
    return this.objects.flatMap((service) => {
      const { selector, ports = [] } = (service.spec ?? {}) as ServiceSpec;
      const pod =
        service.kind === 'Service' && selector && this.pods.find(({ labels }) => matchesRecipeLabels(labels, selector));
      if (!pod || !service.metadata.name || !hasValidLists(service.spec)) return [];
      this.convertedObjects.add(service);
      const name = String(service.metadata.name);
      const named = pod.spec.containers.flatMap((container) => container.ports ?? []);
      return ports.flatMap(({ port, targetPort = port }, index) => {
        const target = named.find((each) => each.name === targetPort)?.containerPort ?? Number(targetPort);
        if (target !== port || index > 0) this.drop(`Port ${port} of the Service "${name}"`);
        if (index > 0 || this.component.endpoints?.some((endpoint) => endpoint.name === name)) return [];
        return placedLike(
          { name, port: target, attributes: { public: 'false', discoverable: 'true' } },
          this.component,
        );
      });
    });
  }

  private volumesOf({ name, volumeMounts = [] }: PodContainer, pod: RecipePod): NonNullable<Component1['volumes']> {
    return volumeMounts.flatMap((mount) => {
      const source = pod.spec.volumes?.find((volume) => volume.name === mount.name);
      const claimName = source?.persistentVolumeClaim?.claimName;
      if (!claimName && !source?.emptyDir && mount.name !== 'projects') {
        this.drop(`The mount "${mount.name}" of container "${name}"`);
        return [];
      }
      const volumeName = String(claimName ?? mount.name);
      const claim = this.objects.find(
        (each) => each.kind === 'PersistentVolumeClaim' && each.metadata.name === claimName,
      );
      if (claim) this.convertedObjects.add(claim);
      if (volumeName !== 'projects') {
        const size = valueAt(claim, ['spec', 'resources', 'requests', 'storage']) as string | number | undefined;
        const { volume } = volumeNamed(volumeName, this.component, this.conversion);
        Object.assign(volume!, size && { size: String(size) }, !claimName && { ephemeral: true });
      }
      return { name: volumeName, containerPath: mount.mountPath };
    });
  }

  private addContainer(container: PodContainer, pod: RecipePod, endpoints: Endpoint1[]): void {
    const { component, conversion } = this;
    const {
      name,
      image,
      command,
      args,
      env = [],
      resources,
      ports: _ports,
      volumeMounts: _mounts,
      ...others
    } = container;
    for (const variable of env.filter((each) => 'valueFrom' in each)) this.drop(`\`valueFrom\` of ${variable.name}`);
    const quantity = (bound: 'limits' | 'requests', resource: string): string | undefined =>
      resources?.[bound]?.[resource]?.toString();
    const equivalent: Component1 = {
      type: 'dockerimage',
      image,
      command,
      args,
      env: env.filter((each) => !('valueFrom' in each)).map((each) => ({ ...each, value: String(each.value ?? '') })),
      memoryLimit: quantity('limits', 'memory'),
      memoryRequest: quantity('requests', 'memory'),
      cpuLimit: quantity('limits', 'cpu'),
      cpuRequest: quantity('requests', 'cpu'),
      mountSources: component.mountSources,
      volumes: [...this.volumesOf(container, pod), ...(component.volumes ?? [])],
      endpoints,
    };
    const added = addContainer(
      conversion.componentNames.take(String(name)),
      placedLike(equivalent, component),
      conversion,
    );
    if (Object.keys(others).length > 0) added.attributes = { 'container-overrides': others };
    if (!pod.spec.containers.includes(container)) {
      const id = conversion.commandIds.take(`init-${added.name}`);
      conversion.commands.push({ id, apply: { component: added.name } });
      conversion.preStart.push(id);
    } else if (component.alias && !conversion.containers.has(component.alias)) {
      conversion.containers.set(component.alias, added);
    }
  }

  private drop(what: string): void {
    const hint = 'The pod becomes container components, because it mounts the sources or runs commands.';
    this.conversion.findings.warn(positionOf(this.component), `${what} is left out.`, hint);
  }
}

/** Converts the pods to container components, and returns the objects that were not converted. */
export function convertPodsToContainers(
  objects: KubeObject[],
  component: Component1,
  conversion: Conversion,
): KubeObject[] {
  return new PodConverter(objects, component, conversion).run();
}
