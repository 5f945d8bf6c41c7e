import { UserError } from '../../base/errors.js';
import type { Component } from '../../component/component.js';
import { declaredUrls, toLoopbackUrl } from '../../render/urls.js';
import { readRoutes } from '../../objects/read.js';
import { namedPlatform, openPlatform } from '../../load/connect.js';
import { openComponent, loadComponent } from '../../load/component.js';
import { silenced, warn, type Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { declaredSpec, loopbackSpec, type AddressedUrl, withAddress } from '../../objects/url-item.js';
import { listUrls } from '../../objects/urls.js';
import { requireContainers } from '../../edit/containers.js';
import {
  checkExposedPort,
  locatePort,
  type UrlRequest,
  checkUrlRequest,
  chooseUrlName,
} from '../../edit/url-request.js';
import { CAPABILITIES } from '../../platform/capabilities.js';
import { editLoaded, editorOf } from '../../edit/open.js';

/** Whether the URL will be a loopback one. A host means an Ingress, for which no cluster has to be asked. */
async function checkPlatform(context: Context, component: Component, request: UrlRequest): Promise<boolean> {
  const name = namedPlatform(context, component);
  if (request.host) return !!name && !CAPABILITIES[name].routeByHost;
  const platform = await openPlatform(context, { component });
  if (!platform.can.routeByHost) return true;
  if (await readRoutes(platform, component)) return false;
  throw new UserError(
    'Routes are not available to you on this cluster, so the URL is an Ingress, which needs a host.',
    {
      hint: "Add --host with the cluster's domain, such as apps.example.com or 192.168.49.2.nip.io.",
    },
  );
}

/** Adds a URL to the component's files. Without `now`, the result's `host` is the bare domain, as in odo 2. */
export async function createUrl(
  context: Context,
  query: NamedQuery,
  request: UrlRequest & { now?: boolean },
): Promise<AddressedUrl> {
  checkUrlRequest(request);
  const component = await loadNamedComponent(context, query);
  requireContainers(component, request.container);
  const { port, endpoint } = locatePort(component, request);
  const editor = editorOf(context, component);
  const name = chooseUrlName(component, request, port, endpoint && editor.urlNameFor(endpoint));
  checkExposedPort(component, { name, port, exposedPort: request.exposedPort });
  const isLoopback = await checkPlatform(context, component, request);
  if (isLoopback && (request.host ?? request.secure)) {
    warn(context, '--host and --secure take effect on a cluster. Here the URL is a plain one on 127.0.0.1.');
  }
  if (!isLoopback && request.exposedPort) {
    warn(context, '--exposed-port takes effect on Podman, Docker and local, not on a cluster.');
  }
  await editLoaded(context, component, (current) => current.addUrl({ name, port, endpoint }, request));

  const quiet = silenced(context);
  const again = { ...query, context: component.folder };
  if (request.now) {
    await pushAgain(context, component);
    const pushed = await openComponent(quiet, again);
    const item = (await listUrls(pushed.component, pushed.platform)).find((url) => url.name === name);
    if (item) return withAddress(item);
  }
  const url = declaredUrls(await loadComponent(quiet, again)).find((each) => each.name === name);
  if (!url) throw new Error(`the URL ${name} was saved but is not declared`);
  const spec = isLoopback ? loopbackSpec(toLoopbackUrl(url)) : declaredSpec(url, request.host);
  return withAddress({ name, spec, state: 'Not Pushed' });
}
