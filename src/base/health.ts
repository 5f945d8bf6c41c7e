/** From the worst to the best. A component has the worst value of its commands and containers. */
export const HEALTH_STATUSES = [
  'crashed',
  'build-failed',
  'pending',
  'building',
  'unknown',
  'starting',
  'exited',
  'serving',
] as const;

export type HealthStatus = (typeof HEALTH_STATUSES)[number];

export interface Health {
  status: HealthStatus;
  /** A sentence or two. It holds no time or count, so it stays the same while the facts do. */
  reason: string;
  /** Names a reason that programs may want to act on. */
  cause?: 'wrong-port' | 'loopback' | 'debugger' | 'restarted';
  hint?: string;
  exitCode?: number;
  lastLines?: string[];
}

export interface CommandHealth extends Health {
  id: string;
  container: string;
}

export interface ComponentHealth extends Health {
  /** One for each run or debug command. */
  commands: CommandHealth[];
}
