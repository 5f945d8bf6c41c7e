import type { ComponentHealth, Health } from '../base/health.js';

/** For a table: the status, with the reason unless all is well. */
export function healthCell(health: ComponentHealth | undefined): string | undefined {
  if (!health) return undefined;
  return health.status === 'serving' && !health.cause ? health.status : `${health.status}: ${health.reason}`;
}

function details({ lastLines = [], hint }: Health): string[] {
  return [...lastLines, ...(hint ? [hint] : [])].map((line) => `    ${line}`);
}

/** The component's health, and that of each command if it has several. */
export function healthLines(health: ComponentHealth | undefined): string[] {
  if (!health) return [];
  const { status, reason, commands } = health;
  const each = commands.length > 1 ? commands.map((it) => ` · ${it.id}: ${it.status}. ${it.reason}`) : [];
  return [`Health: ${status}. ${reason}`, ...details(health), ...each];
}
