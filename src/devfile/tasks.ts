import type { Attributes, Devfile, DevfileCommand, DevfileComponent } from './model.js';

/** Work outside the dev containers: build an image, apply a manifest, install a chart, or run a Job. */
export type ApplyTask =
  | { kind: 'image' | 'manifest' | 'helm'; source: DevfileComponent; attributes?: Attributes; automatic?: boolean }
  | { kind: 'job'; command: DevfileCommand };

export function taskKindOf({
  image,
  helm,
  kubernetes,
  openshift,
}: DevfileComponent): 'image' | 'manifest' | 'helm' | undefined {
  if (image) return 'image';
  if (helm) return 'helm';
  return (kubernetes ?? openshift) && 'manifest';
}

export function taskOf(devfile: Devfile, command: DevfileCommand): ApplyTask {
  const source = devfile.components?.find(({ name }) => name === command.apply?.component);
  const kind = source && taskKindOf(source);
  return kind ? { kind, source, attributes: command.attributes } : { kind: 'job', command };
}
