import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { isAlive } from '../../base/process.js';
import { devPods } from '../../objects/pods.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { openComponent } from '../../load/component.js';
import { warn, type Context } from '../../base/context.js';
import { DEFAULT_DEBUG_PORT, type ComponentQuery } from '../../load/component.js';
import { findContainer } from '../../loop/containers.js';
import { forward } from '../../loop/watch/forward.js';
import { chooseContainer, runningContainers } from '../../loop/running-containers.js';

export interface DebugInfo {
  kind: 'OdoDebugInfo';
  apiVersion: 'v1';
  metadata: { name: string; namespace: string; creationTimestamp: null };
  spec: { app: string; debugProcessID: number; remotePort: number; localPort: number };
}

const LOOPBACK = '127.0.0.1';

function infoPath({ component, platform }: ConnectedComponent): string {
  return join(tmpdir(), `${platform.namespace}-${component.app}-${component.name}-odo-debug.json`);
}

function readInfo(path: string): DebugInfo | undefined {
  try {
    const info = JSON.parse(readIfPresent(path)?.toString() ?? '') as DebugInfo;
    return isAlive(info.spec.debugProcessID) ? info : undefined;
  } catch {
    return undefined;
  }
}

/** Forwards the debug port until stopped. Each connection goes to the pod of that moment. */
export async function forwardDebugPort(
  context: Context,
  options: ComponentQuery & { localPort?: number },
): Promise<void> {
  if (options.localPort !== undefined && !(options.localPort >= 0 && options.localPort <= 65535)) {
    throw new UserError(`--local-port ${options.localPort} is not a port.`, { hint: 'Give a number from 1 to 65535.' });
  }
  const target = await openComponent(context, options);
  const { component, platform } = target;
  const { name, app, debugPort } = component;
  const container = chooseContainer(component, { debug: true });
  await runningContainers(context, target);
  if (component.settings.RunMode === 'run' && !component.s2i) {
    warn(context, 'The component was pushed with its run command.', {
      hint: 'Start its debugger: `odo push --debug`.',
    });
  }

  const opened = await forward({
    address: LOOPBACK,
    ports: options.localPort === undefined ? [DEFAULT_DEBUG_PORT, 0] : [options.localPort],
    connect: async () => platform.connect(findContainer(await devPods(platform, component), container).pod, debugPort),
  });
  context.defer(() => opened.close());
  const info: DebugInfo = {
    kind: 'OdoDebugInfo',
    apiVersion: 'v1',
    metadata: { name, namespace: platform.namespace, creationTimestamp: null },
    spec: { app, debugProcessID: process.pid, remotePort: debugPort, localPort: opened.port },
  };
  const path = infoPath(target);
  // The name is in a folder that all users share, and a link there must not be followed.
  rmSync(path, { force: true });
  writeAtomically(path, JSON.stringify(info), 0o600);
  context.defer(() => void (readInfo(path)?.spec.debugProcessID === process.pid && rmSync(path, { force: true })));

  const ends = { localAddress: LOOPBACK, localPort: opened.port, container, containerPort: debugPort };
  context.emit({
    type: 'forwarding',
    port: { ...ends, endpoint: 'debug', protocol: 'tcp', exposure: 'none', isDebug: true, url: '' },
  });
  if (!context.signal.aborted) await once(context.signal, 'abort');
}

export async function debugInfo(context: Context, query: ComponentQuery): Promise<DebugInfo> {
  const target = await openComponent(context, query);
  const info = readInfo(infoPath(target));
  if (info) return info;
  throw new UserError(`Debug is not running for the component ${target.component.name}.`, {
    hint: 'Start it with `odo debug port-forward`.',
  });
}
