import { decodeText } from '../../base/text.js';
import type { Findings } from '../findings.js';
import { type LocationReader, resolveLocation } from '../location.js';
import { type Attributes, type DevfileCommand, type DevfileComponent, MAX_ENDPOINT_NAME_LENGTH } from '../model.js';
import { placedLike, positionOf } from '../places.js';
import { UniqueNames } from '../unique-names.js';

/** Returns `value` without undefined fields and empty lists, and gives it the source position of `original`. */
export function converted<T extends object>(value: T, original: object): T {
  const isEmpty = (part: unknown): boolean => part === undefined || (Array.isArray(part) && part.length === 0);
  return placedLike(Object.fromEntries(Object.entries(value).filter(([, part]) => !isEmpty(part))) as T, original);
}

/** Holds the devfile 2 under construction, and the state that the conversion steps share. */
export class Conversion {
  readonly components: DevfileComponent[] = [];
  readonly commands: DevfileCommand[] = [];
  readonly attributes: Attributes = {};
  readonly preStart: string[] = [];
  readonly componentNames = new UniqueNames();
  readonly commandIds = new UniqueNames();
  readonly endpointNames = new UniqueNames(MAX_ENDPOINT_NAME_LENGTH);
  /** Volume components, by their 1.0 name. */
  readonly volumes = new Map<string, DevfileComponent>();
  /** The container that runs the commands of each alias. */
  readonly containers = new Map<string, DevfileComponent>();

  constructor(
    readonly findings: Findings,
    readonly persistVolumes: boolean,
    private readonly location: string,
    private readonly reader: LocationReader,
  ) {}

  /** Warns that something at `key` of `owner` has no equivalent in devfile 2. */
  drop(owner: object, key: string, what: string, hint = 'It is left out.'): void {
    this.findings.warn(positionOf(owner, key), `${what} has no equivalent in devfile 2.`, hint);
  }

  lacks(owner: object, what: string, keys: string): void {
    this.findings.error(positionOf(owner), `${what} lacks ${keys}.`, `Add ${keys}.`);
  }

  async contentOf(owner: { reference?: string; referenceContent?: string }, what: string): Promise<string | undefined> {
    if (owner.referenceContent !== undefined) return owner.referenceContent;
    try {
      if (owner.reference)
        return decodeText(await this.reader.read(resolveLocation(owner.reference, this.location))).text;
      this.lacks(owner, what, '`reference` or `referenceContent`');
    } catch (error) {
      this.findings.failedToRead(error, positionOf(owner, 'reference'), 'the referenced file');
    }
    return undefined;
  }
}
