import type { ServiceSource } from '../render/record.js';
import type { Provider } from './provider.js';

export async function providerOf(source: ServiceSource): Promise<Provider> {
  if (source === 'builtin') return (await import('./builtin.js')).builtinProvider;
  if (source === 'template') return (await import('./templates.js')).templateProvider;
  return (await import('./service-catalog.js')).catalogProvider;
}
