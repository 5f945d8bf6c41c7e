import { type KubeObject, TYPES } from '../kube/object.js';
import { ofType } from '../render/names.js';
import type { Context } from '../base/context.js';
import { pushedUrl, urlAddress } from '../objects/url-item.js';

/** Reports the addresses of the Ingresses and Routes among these objects. */
export function announceUrls(context: Context, objects: KubeObject[]): void {
  for (const object of [...ofType(objects, TYPES.ingress), ...ofType(objects, TYPES.route)]) {
    const url = pushedUrl(object);
    context.emit({
      type: 'info',
      text: `${url.name}: ${urlAddress(url) ?? 'the cluster has not assigned a host yet'}`,
    });
  }
}
