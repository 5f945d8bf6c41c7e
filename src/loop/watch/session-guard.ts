import { existsSync } from 'node:fs';
import { type Context, warn } from '../../base/context.js';
import { pushLockPath } from '../../base/state-paths.js';
import type { Component } from '../../component/component.js';
import { TYPES } from '../../kube/object.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { formerIdentity, isSameComponent } from '../../objects/pushed-as.js';
import { listDevObjects, mainDeployment } from '../../objects/read.js';
import { FolderGuard, GoneError } from '../folder-guard.js';

export class ComponentDeletedError extends GoneError {}

/** Keeps a session to the folder, place and component with which it began. */
export class SessionGuard {
  readonly folder: FolderGuard;
  private running?: ConnectedComponent;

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

  /** Call this before a reload: `odo delete --all` also removes the files that the component is loaded from. */
  async beforeReload(): Promise<void> {
    // Any other error comes again when the session connects.
    await this.checkComponent({ holdsPushLock: false }).catch((error: unknown) => {
      if (error instanceof GoneError) throw error;
    });
  }

  /** Runs `connect`, unless the folder or the component has gone since the session last did. */
  async connecting(target: ConnectedComponent, connect: () => Promise<void>): Promise<void> {
    await this.checkComponent({ holdsPushLock: true });
    this.folder.check();
    // The session's own rename removes the former Deployment.
    if (this.running && !isSameComponent(this.running.component, target.component)) this.running = undefined;
    await connect();
    this.running = target;
  }

  /** A lost pod leaves its Deployment, which only a deletion removes, or a rename by another push of this folder. */
  private async checkComponent({ holdsPushLock }: { holdsPushLock: boolean }): Promise<void> {
    if (!this.running) return;
    const { component, platform } = this.running;
    const main = mainDeployment(await listDevObjects(platform, component, [TYPES.deployment]), component);
    if (main && !main.metadata.deletionTimestamp) return;
    this.folder.check();
    // Such a push holds the lock until it has recorded the new name.
    const isPushing = !holdsPushLock && existsSync(pushLockPath(component.folder, platform.name));
    if (isPushing || formerIdentity(this.running)) return;
    throw new ComponentDeletedError(`"${component.name}" has been deleted from ${platform.place}, so odo stops.`, {
      hint: 'Run the command again to bring it back.',
    });
  }
}
