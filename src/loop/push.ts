import { endpointsOf } from '../devfile/query.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Context } from '../base/context.js';
import { prepareFolder, type ComponentQuery } from '../load/component.js';
import type { Containers } from './containers.js';
import { whileLocked } from './push-lock.js';
import { Pusher, type PusherOptions } from './pusher.js';

export interface PushOptions extends ComponentQuery, PusherOptions {
  forceBuild?: boolean;
}

/** The loopback addresses of a container engine or of `local`, which last after the CLI has ended. */
async function announcePorts(context: Context, target: ConnectedComponent, containers: Containers): Promise<void> {
  const { endpointUrl, LOCALHOST } = await import('./watch/ports.js');
  for (const endpoint of endpointsOf(target.component.devfile)) {
    const pod = containers.pods.find((each) => each.containers.some(({ name }) => name === endpoint.container));
    const isPublic = (endpoint.exposure ?? 'public') === 'public';
    const port = pod && isPublic && (await target.platform.publishedPort(pod, endpoint.targetPort));
    if (port) context.emit({ type: 'info', text: `${endpoint.name}: ${endpointUrl(endpoint, LOCALHOST, port)}` });
  }
}

/** Applies, syncs, builds and starts. The application keeps running afterwards. */
export async function pushComponent(context: Context, opened: ConnectedComponent, options: PushOptions): Promise<void> {
  const { name } = opened.component;
  await prepareFolder(context, opened.component);
  await whileLocked(context, opened, async () => {
    const pusher = await Pusher.create(context, opened, options);
    try {
      const applied = await pusher.connect(context);
      pusher.remember();
      const { acted, commands } = await pusher.update(context, { forceBuild: options.forceBuild });
      const { containers, target } = pusher;
      if (!containers || !(acted || applied)) {
        return context.emit({ type: 'success', text: `No changes: "${name}" is up to date` });
      }
      const started = commands.filter(({ supervised }) => supervised);
      if (started.length > 0) await (await import('./early-death.js')).checkEarlyDeath(context, containers, started);
      await announcePorts(context, target, containers);
      context.emit({ type: 'success', text: `Pushed "${name}"` });
    } finally {
      pusher.disconnect();
    }
  });
}
