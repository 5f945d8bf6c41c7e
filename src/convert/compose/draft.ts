import type { Position } from '../../base/errors.js';
import type { Attributes, Container, Devfile, DevfileCommand, DevfileComponent } from '../../devfile/model.js';
import type { Findings } from '../../devfile/findings.js';
import { relativePosixPath } from '../../sync/host.js';
import type { Plan } from './plan.js';
import type { Text } from './read/nodes.js';
import type { ComposeService } from './read/service.js';

/** The devfile of one service while it is being filled in. */
export class ServiceDraft {
  readonly service: ComposeService;
  readonly devfile: Devfile & Required<Pick<Devfile, 'attributes' | 'components' | 'commands'>> = {
    schemaVersion: '2.2.0',
    attributes: {},
    components: [],
    commands: [],
  };
  /** The attributes of the container that runs the service. */
  readonly attributes: Attributes = {};
  readonly container: Container = { image: '' };
  reasons: string[] = [];
  /** Where the server of a built image writes. */
  foldersOfBuiltImage: string[] = [];
  /** The build arguments from `.env` of which the Dockerfile makes paths. */
  readonly pathArguments: Text[] = [];
  /** The files and folders that a push will read, as absolute paths. */
  readonly inputs: string[] = [];

  constructor(
    readonly plan: Plan,
    readonly findings: Findings,
  ) {
    this.service = plan.service;
  }

  get runCommand(): DevfileCommand | undefined {
    return this.devfile.commands.find(({ exec }) => exec?.group?.kind === 'run');
  }

  /** Notes that a push reads this path, and returns it as the devfile has it. */
  input(path: string): string {
    this.inputs.push(path);
    return relativePosixPath(this.plan.folder, path);
  }

  /** Adds to one of the container's attributes that is a mapping. */
  extend(attribute: string, entries: Record<string, unknown>): void {
    this.attributes[attribute] = { ...(this.attributes[attribute] as object | undefined), ...entries };
  }

  /** Adds a component under this name or, if that is taken, a numbered one. Returns the name. */
  addComponent(wanted: string, component: Omit<DevfileComponent, 'name'>): string {
    const isTaken = (name: string): boolean => this.devfile.components.some((each) => each.name === name);
    let name = wanted;
    for (let number = 2; isTaken(name); number++) name = `${wanted}-${number}`;
    this.devfile.components.push({ name, ...component });
    return name;
  }

  /** @param why completes "… is left out: " */
  leaveOut({ position }: { position: Position }, what: string, why: string, hint?: string): void {
    this.findings.warn(position, `${what} of "${this.service.name}" is left out: ${why}.`, hint);
  }
}
