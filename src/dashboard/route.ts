import { signal } from '@preact/signals';

const COMPONENT_PREFIX = '#/component/';
export const OVERVIEW_ADDRESS = '#/';

export function addressOf(component: string): string {
  return COMPONENT_PREFIX + encodeURIComponent(component);
}

/** The fragment of the address, which names the view. */
export const route = signal(location.hash);
addEventListener('hashchange', () => (route.value = location.hash));
