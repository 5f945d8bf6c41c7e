import { unlessEmpty } from '../../base/data.js';
import type { Component } from '../../component/component.js';
import { endpointsOf } from '../../devfile/query.js';
import { declaredUrls } from '../../render/urls.js';
import { type ComponentDocument, type ComponentState, localDocument } from '../../inspect/component-facts.js';

/** odo 2's answer to `create -o json`. */
export function createdDocument(
  component: Component,
  state: ComponentState,
): ComponentDocument<{ url?: string[]; storage?: string[]; ports?: string[] }> {
  const { devfile } = component;
  const document = localDocument(component, state);
  const spec = {
    ...document.spec,
    url: unlessEmpty(declaredUrls(component).map(({ endpoint }) => endpoint.name)),
    storage: unlessEmpty(devfile.components?.filter(({ volume }) => volume).map(({ name }) => name)),
    ports: unlessEmpty([...new Set(endpointsOf(devfile).map(({ targetPort }) => String(targetPort)))]),
  };
  return { ...document, spec };
}
