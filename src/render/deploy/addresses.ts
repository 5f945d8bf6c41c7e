import { type DataPath, listAt, valueAt } from '../../base/data.js';
import { groupKindOf, type KubeObject } from '../../kube/object.js';

export interface Address {
  url: string;
  /** The name of the object that provides the address. */
  kind: string;
  name: string;
  /** The address is reachable only inside the cluster. */
  internal: boolean;
}

function textAt(value: unknown, ...path: DataPath): string | undefined {
  const found = valueAt(value, path);
  return (typeof found === 'string' && found) || typeof found === 'number' ? String(found) : undefined;
}

function webUrl(secure: unknown, host: string | undefined, path = ''): string[] {
  return host ? [`${secure ? 'https' : 'http'}://${host}${path === '/' ? '' : path}`] : [];
}

function balancerOf(object: KubeObject): string | undefined {
  const [first] = listAt(object, 'status', 'loadBalancer', 'ingress');
  return textAt(first, 'hostname') ?? textAt(first, 'ip');
}

function ingressUrls(ingress: KubeObject): string[] {
  const secured = listAt(ingress, 'spec', 'tls').flatMap((tls) => listAt(tls, 'hosts'));
  return listAt(ingress, 'spec', 'rules').flatMap((rule) => {
    const host = textAt(rule, 'host') ?? balancerOf(ingress);
    const secure = secured.includes(host) || secured.includes(host?.replace(/^[^.]*/, '*'));
    return webUrl(secure, host, textAt(rule, 'http', 'paths', 0, 'path'));
  });
}

function serviceUrls(service: KubeObject, host: string | undefined): string[] {
  return listAt(service, 'spec', 'ports').flatMap((entry) => {
    const [port, protocol] = [textAt(entry, 'port'), textAt(entry, 'protocol') ?? 'TCP'];
    const secure = port === '443' || textAt(entry, 'name')?.startsWith('https');
    return protocol === 'TCP' ? webUrl(secure, host && `${host}:${port}`) : [];
  });
}

function publicUrls(object: KubeObject): string[] {
  switch (groupKindOf(object)) {
    case 'Route.route.openshift.io': {
      const host = textAt(object, 'spec', 'host') ?? textAt(object, 'status', 'ingress', 0, 'host');
      return webUrl(valueAt(object, ['spec', 'tls']), host, textAt(object, 'spec', 'path'));
    }
    case 'Ingress.networking.k8s.io':
      return ingressUrls(object);
    case 'Service':
      return serviceUrls(object, balancerOf(object));
    default:
      // Knative and many operators publish their address in this field.
      return [textAt(object, 'status', 'url') ?? ''].filter((url) => /^https?:\/\//.test(url));
  }
}

/** The external addresses of the stored objects or, if there are none, their addresses inside the cluster. */
export function addressesOf(objects: readonly KubeObject[]): Address[] {
  const collect = (urlsOf: (object: KubeObject) => string[], internal: boolean): Address[] =>
    objects.flatMap((object) =>
      urlsOf(object).map((url) => ({ url, kind: object.kind, name: object.metadata.name, internal })),
    );
  const internalUrls = (object: KubeObject): string[] =>
    groupKindOf(object) === 'Service'
      ? serviceUrls(object, `${object.metadata.name}.${object.metadata.namespace}.svc`)
      : [];
  const outside = collect(publicUrls, false);
  return outside.length > 0 ? outside : collect(internalUrls, true);
}
