import type { Display, Ui } from '../ui/ui.js';

/** Objects as YAML documents. The YAML library is loaded only when it is needed. */
export async function yamlDisplay(ui: Ui, values: unknown[]): Promise<() => Display> {
  if (ui.json) return () => undefined;
  const { toYaml } = await import('../base/yaml.js');
  return () => values.map((value) => toYaml(value)).join('---\n');
}
