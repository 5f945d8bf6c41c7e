import { type Context, warn } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { TYPES } from '../../kube/object.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { isSameComponent } from '../../objects/pushed-as.js';
import { listDevObjects, mainDeployment } from '../../objects/read.js';
import type { ComponentIdentity } from '../../render/labels.js';
import { FolderGuard, GoneError } from '../folder-guard.js';

export class ComponentDeletedError extends GoneError {}

/** Keeps a session to the folder, place and component with which it began. */
export class SessionGuard {
  readonly folder: FolderGuard;
  private running?: ComponentIdentity;

  constructor(private readonly start: ConnectedComponent) {
    this.folder = new FolderGuard(start.component.folder);
  }

  /** The reloaded component, in the session's place. */
  keepPlace(context: Context, component: Component): ConnectedComponent {
    const { platform } = this.start;
    const { project } = this.start.component;
    if (component.project !== project && component.project !== platform.namespace) {
      warn(context, `The project has changed, but this session stays in ${platform.namespace}.`, {
        hint: 'Start it again to use the new one.',
      });
    }
    return { component: { ...component, project }, platform };
  }

  /**
   * Runs `connect`, unless the component has been deleted since the session last did. A lost pod leaves its Deployment,
   * which only a deletion removes.
   */
  async connecting(target: ConnectedComponent, connect: () => Promise<void>): Promise<void> {
    const { component, platform } = target;
    if (this.running && isSameComponent(this.running, component)) {
      const main = mainDeployment(await listDevObjects(platform, component, [TYPES.deployment]), component);
      if (!main || main.metadata.deletionTimestamp) {
        throw new ComponentDeletedError(`"${component.name}" has been deleted from ${platform.place}, so odo stops.`, {
          hint: 'Run the command again to bring it back.',
        });
      }
    } else {
      // The session's own rename removes the former Deployment.
      this.running = undefined;
    }
    await connect();
    this.running = component;
  }
}
