import { isRecord } from '../base/data.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { HIDDEN, hideSecretValues } from '../kube/secret-values.js';
import { asksToBeMounted } from '../render/automount.js';
import { renderDevObjects } from '../render/dev-objects.js';
import { partitionManifests } from '../services/render/manifests.js';
import { CERTIFICATE_HOST_ANNOTATION, declaredUrls } from '../render/urls.js';
import { namedPlatform } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { type ComponentQuery, loadComponent } from '../load/component.js';
import { asDevManifest, automaticComponents, objectsOf } from '../objects/manifests.js';
import { namedWorkload } from '../devfile/workload.js';
import { hideInheritedValues } from '../render/base/record.js';
import { baseFromManifests } from './base-workload.js';
import { withOfflineManifests } from './rendered/prepare.js';
import { objectsIn } from './plan.js';
import { readLocalSecrets, supervisor } from './inputs.js';
import { CAPABILITIES } from '../platform/capabilities.js';
import { withoutUndefined } from '../base/json.js';

export function withoutSecretValues(object: KubeObject): KubeObject {
  if (object.kind !== TYPES.secret.kind) return hideSecretValues(hideInheritedValues(object));
  const { data, stringData, ...rest } = hideSecretValues(object);
  const isCertificate = object.metadata.annotations?.[CERTIFICATE_HOST_ANNOTATION];
  const keys = isCertificate ? ['tls.crt', 'tls.key'] : [data, stringData].filter(isRecord).flatMap(Object.keys);
  return { ...rest, stringData: Object.fromEntries(keys.map((key) => [key, HIDDEN])) };
}

/** Renders the objects of a push without contacting a platform. docs/components.md lists what that leaves out. */
export async function renderForDryRun(
  context: Context,
  query: ComponentQuery,
  chosenCommands?: string[],
): Promise<KubeObject[]> {
  const component = await withOfflineManifests(context, await loadComponent(context, query));
  const { bindings, records, others } = partitionManifests(await objectsOf(automaticComponents(component)));
  const skipped = [...bindings, ...records].map(({ metadata }) => metadata.name);
  if (skipped.length > 0) {
    warn(
      context,
      `Links and services need data from the platform, so a dry run leaves them out: ${skipped.join(', ')}.`,
    );
  }

  const named = namedWorkload(component.devfile);
  const { base, others: rest = others } = named ? baseFromManifests(context, component, named, others) : {};
  const manifests = rest.map((object) => asDevManifest(object, component));
  const { envFiles, files, secrets } = await readLocalSecrets(context, { component });
  const { useKubernetesApi: onCluster, runImages } = CAPABILITIES[namedPlatform(context, component) ?? 'cluster'];
  const objects = renderDevObjects({
    component,
    supervisor: supervisor(),
    onCluster,
    runsNoImages: !runImages,
    // `odo url create` checked that the cluster serves Routes.
    servesRoutes: declaredUrls(component).some(({ kind, settings }) => kind === 'route' && settings),
    hosts: { namespace: component.project },
    chosenCommands,
    base,
    envFiles,
    files,
    automounts: manifests.filter(asksToBeMounted),
  });
  const all = objectsIn({ ...objects, attachments: [...secrets, ...manifests] }).map(withoutSecretValues);
  return withoutUndefined(all);
}
