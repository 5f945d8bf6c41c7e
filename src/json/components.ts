import { list, NO_TIMESTAMP, envelope, named } from './envelope.js';
import type { ApplicationSummary } from '../inspect/applications.js';
import type { Component } from '../component/component.js';
import type { ComponentDescription } from '../inspect/description.js';
import type { ComponentList } from '../workflows/inspect/list.js';
import type { ComponentSummaries } from '../inspect/running.js';
import type { Description } from '../workflows/inspect/describe.js';
import type { ListedComponent } from '../inspect/component-facts.js';
import type { NamedStatus } from '../workflows/inspect/status.js';
import { bindingList } from './services.js';
import { storageList, urlList } from './configuration.js';
import { unlessEmpty } from '../base/data.js';

/** odo 2's `Component`, as `list` and `create` print it. */
export function component(listed: ListedComponent): object {
  const { name, namespace, labels, annotations, app, type, env, urlNames, volumeNames, ports, state, folder } = listed;
  return {
    ...envelope('Component', { name, namespace, ...NO_TIMESTAMP, labels, annotations }),
    spec: { app, type, env, url: urlNames, storage: volumeNames, ports },
    status: { state, health: listed.health, context: folder },
  };
}

/** A source may give any number of components, so a conversion always prints a list. */
export function createdComponents(created: ListedComponent[], isConverted: boolean): object {
  return isConverted ? list({ items: created.map(component) }) : component(created[0]!);
}

export function describedComponent(description: Description): object {
  const { name, namespace, app, type, env, urls, storage, ports, debugPort, state, linkedServices } = description;
  return {
    ...named('Component', name, namespace),
    spec: {
      app,
      type,
      env,
      urls: urlList(urls),
      storages: storageList(storage),
      ports: unlessEmpty(ports.map(String)),
      debugPort,
    },
    status: {
      state,
      health: description.health,
      replaces: description.replaces,
      linkedServices: unlessEmpty(linkedServices),
    },
  };
}

export function currentComponent({ name, project, app }: Pick<Component, 'name' | 'project' | 'app'>): object {
  return { ...named('Component', name, project), spec: { app } };
}

/** odo 3's `list component`. */
export function componentSummaries({ componentInDevfile, components }: ComponentSummaries): object {
  return {
    componentInDevfile,
    components: components?.map(({ name, managedBy, managedByVersion, runningIn, projectType, platform, health }) => ({
      name,
      managedBy,
      managedByVersion,
      runningIn,
      projectType,
      runningOn: platform,
      platform,
      health,
    })),
  };
}

/** `odo list` has the fields of both odo 2 and odo 3. */
export function componentList(listed: ComponentList): object {
  return list({
    devfileComponents: listed.devfileComponents.map(component),
    otherComponents: listed.otherComponents.map(component),
    ...componentSummaries(listed),
    ...(listed.bindings && bindingList(listed.bindings)),
  });
}

/** odo 3's `describe component`, which `init` and the control API also return. */
export function componentDescription(description: ComponentDescription): object {
  const { devfilePath, devfileData, devControlPlane, devForwardedPorts, runningIn, runningOn, ingresses, routes } =
    description;
  return {
    devfilePath,
    devfileData,
    devControlPlane,
    devForwardedPorts,
    runningIn,
    runningOn,
    health: description.health,
    replaces: description.replaces,
    ingresses,
    routes,
    managedBy: 'odo',
  };
}

export function componentStatus({ name, namespace, ...status }: NamedStatus): object {
  return { ...envelope('ComponentStatus', { name, namespace }), status };
}

export function componentStatusList(statuses: NamedStatus[]): object {
  return list({ items: statuses.map(componentStatus) });
}

export function application({ name, namespace, components }: ApplicationSummary): object {
  return { ...named('Application', name, namespace), spec: { components } };
}

export function applicationList(applications: ApplicationSummary[]): object {
  return list({ items: applications.map(application) });
}
