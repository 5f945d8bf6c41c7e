import { isRecord } from '../../base/data.js';
import { formatImageName, lastSegmentOf, parseImageName } from '../../base/image-name.js';
import type { KubeObject } from '../../kube/object.js';
import { podTemplateOf } from '../../kube/pod-template.js';
import { stringifyJson } from '../../base/json.js';

export interface ImageTarget {
  /** The devfile's `imageName`, if it has one for this image. */
  declared?: string;
  /** The full name that it is pushed under. */
  destination: string;
  /** Known once it is pushed. */
  digest?: string;
  /** The image's id in the container engine that built it. */
  id?: string;
}

type Fields = Record<string, unknown>;

const IMAGE_IDS_ANNOTATION = 'odo.dev/image-ids';

/** The digest is included, so that a rebuild under the same tag changes the workload and rolls it out. */
function pinnedName({ destination, digest }: ImageTarget): string {
  return digest ? `${destination}@${digest}` : destination;
}

function withTag(image: string): string {
  const name = parseImageName(image);
  return formatImageName({ ...name, tag: name.tag ?? 'latest' });
}

function findTarget(text: string, isImageField: boolean, targets: readonly ImageTarget[]): ImageTarget | undefined {
  // Elsewhere a bare word, such as a label's value, may equal an image's name by chance.
  if (!isImageField && !/[/:]/.test(text)) return undefined;
  const isNamed = ({ declared, destination }: ImageTarget): boolean =>
    [declared, destination].some((name) => name !== undefined && withTag(name) === withTag(text));
  const isSelected = ({ declared }: ImageTarget): boolean =>
    declared !== undefined && !parseImageName(declared).registry && lastSegmentOf(declared) === lastSegmentOf(text);
  return targets.find(isNamed) ?? (isImageField ? targets.find(isSelected) : undefined);
}

/** Charts and some operators write an image as `{registry, repository, tag}`. */
function retargetParts(parts: Fields, targets: readonly ImageTarget[]): Fields | undefined {
  const { registry, repository, tag } = parts;
  if (typeof repository !== 'string') return undefined;
  const hasRegistry = typeof registry === 'string' && registry !== '';
  const written = formatImageName({
    registry: hasRegistry ? registry : undefined,
    path: repository,
    tag: typeof tag === 'string' || typeof tag === 'number' ? String(tag) : undefined,
  });
  const target = findTarget(written, true, targets);
  if (!target) return undefined;
  const name = parseImageName(withTag(target.destination));
  const place = hasRegistry
    ? { registry: name.registry, repository: name.path }
    : { repository: formatImageName({ registry: name.registry, path: name.path }) };
  return { ...parts, ...place, tag: [name.tag, target.digest].filter(Boolean).join('@') };
}

/**
 * Points every mention of a built image at what was pushed. A name without a registry is a selector, as in odo 3:
 * in a field such as `image` or `applicationImage` it stands for any image with the same last path segment.
 */
export function retargetImages<T>(document: T, targets: readonly ImageTarget[]): T {
  const visit = (value: unknown, key: string): unknown => {
    const isImageField = /image$/i.test(key);
    if (typeof value === 'string') {
      const target = findTarget(value, isImageField, targets);
      return target ? pinnedName(target) : value;
    }
    if (Array.isArray(value)) return value.map((item) => visit(item, ''));
    if (!isRecord(value) || key === 'metadata') return value;
    const parts = isImageField ? retargetParts(value, targets) : undefined;
    return parts ?? Object.fromEntries(Object.entries(value).map(([name, field]) => [name, visit(field, name)]));
  };
  return visit(document, '') as T;
}

export function mentionsImage(document: unknown, target: ImageTarget): boolean {
  const marked = retargetImages(document, [{ ...target, digest: 'mark' }]);
  return stringifyJson(marked) !== stringifyJson(document);
}

/** An image that was not pushed has no digest, so its id in the engine is what makes a rebuild roll out. */
export function stampImageIds(original: KubeObject, targets: readonly ImageTarget[]): KubeObject {
  const object = structuredClone(original);
  const template = podTemplateOf(object);
  const ids = targets.flatMap((target) => (target.id && mentionsImage(template?.spec, target) ? target.id : []));
  if (!template || ids.length === 0) return object;
  const annotations = { ...template.metadata?.annotations, [IMAGE_IDS_ANNOTATION]: ids.join(',') };
  template.metadata = { ...template.metadata, annotations };
  return object;
}
