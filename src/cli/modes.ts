import type { Modes } from '../inspect/running.js';

/** As odo 3 prints where a component runs. */
export function formatModes(modes: Modes | null): string {
  if (!modes) return 'Unknown';
  return [modes.dev && 'Dev', modes.deploy && 'Deploy'].filter(Boolean).join(', ') || 'None';
}
