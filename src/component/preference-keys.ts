export interface PreferenceKey {
  name: string;
  type: 'bool' | 'string' | 'duration';
  /** The default as odo 2 shows it. A duration is a number of `unit`s. */
  default: boolean | string | number;
  /** The unit of a bare number, which is how odo 2 writes durations. */
  unit?: 'seconds' | 'minutes';
  choices?: readonly string[];
  description: string;
}

export const PREFERENCE_KEYS = [
  {
    name: 'UpdateNotification',
    type: 'bool',
    default: true,
    description: 'Has no effect: odo never looks for a newer release',
  },
  { name: 'NamePrefix', type: 'string', default: '', description: 'The middle part of generated component names' },
  {
    name: 'Timeout',
    type: 'duration',
    default: 1,
    unit: 'seconds',
    description: 'How long to wait for a connection to the cluster',
  },
  {
    name: 'BuildTimeout',
    type: 'duration',
    default: 300,
    unit: 'seconds',
    description: 'How long to wait for a build on the cluster',
  },
  {
    name: 'PushTimeout',
    type: 'duration',
    default: 240,
    unit: 'seconds',
    description: 'How long to wait for a running pod',
  },
  {
    name: 'RegistryCacheTime',
    type: 'duration',
    default: 15,
    unit: 'minutes',
    description: "How long a registry's responses are cached",
  },
  {
    name: 'Ephemeral',
    type: 'bool',
    default: true,
    description: 'Keep the synced sources in an emptyDir; false keeps them in a persistent volume claim',
  },
  { name: 'ConsentTelemetry', type: 'bool', default: false, description: 'Has no effect: odo sends no telemetry' },
  { name: 'Experimental', type: 'bool', default: false, description: 'Has no effect: every feature is always on' },
  {
    name: 'PushTarget',
    type: 'string',
    default: 'kube',
    choices: ['kube', 'docker'],
    description: 'The value docker selects the Docker platform, unless Platform is set',
  },
  {
    name: 'ImageRegistry',
    type: 'string',
    default: '',
    description: 'The registry for images whose names in the devfile are relative',
  },
  {
    name: 'Platform',
    type: 'string',
    default: '',
    choices: ['cluster', 'podman', 'docker', 'local'],
    description: 'The platform for components that have not been pushed yet',
  },
] as const satisfies readonly PreferenceKey[];

export type PreferenceName = (typeof PREFERENCE_KEYS)[number]['name'];
export type PreferenceValue = boolean | string | number;

const UNIT_MS: Record<string, number> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** A number this large is in nanoseconds, as odo 3 writes it (one second or more). odo 2 writes seconds or minutes. */
const LEAST_NANOSECONDS = 1e9;
/** The longest delay that Node's timers support. */
const MAX_DURATION_MS = 2 ** 31 - 1;

/** odo 2's bare integers, and odo 3's durations such as `1m30s`. */
export function durationMs({ unit }: PreferenceKey, value: PreferenceValue): number | undefined {
  const text = String(value);
  if (/^\d+$/.test(text)) {
    const count = Number(text);
    const milliseconds = count >= LEAST_NANOSECONDS ? count / 1e6 : count * (unit === 'minutes' ? 60_000 : 1000);
    return Math.min(milliseconds, MAX_DURATION_MS);
  }
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(ns|us|µs|ms|s|m|h)/g)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== text) return undefined;
  const total = parts.reduce((sum, [, count, name]) => sum + Number(count) * (UNIT_MS[name ?? ''] ?? 0), 0);
  return Math.min(Math.ceil(total), MAX_DURATION_MS);
}

/** Converts a value to its stored form. Returns undefined if it is not valid for the key. */
export function normaliseValue(key: PreferenceKey, value: unknown): PreferenceValue | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  const text = String(value).trim();
  if (key.type === 'bool') {
    // Go reads YAML 1.1, in which yes, no, on and off are booleans too.
    if (/^(true|t|1|y|yes|on)$/i.test(text)) return true;
    return /^(false|f|0|n|no|off)$/i.test(text) ? false : undefined;
  }
  if (key.type === 'duration') {
    if (durationMs(key, text) === undefined) return undefined;
    return /^\d+$/.test(text) ? Number(text) : text;
  }
  return key.choices ? key.choices.find((choice) => choice === text.toLowerCase()) : text;
}

export function expectedValue({ type, unit, choices }: PreferenceKey): string {
  if (type === 'bool') return 'true or false';
  if (type === 'duration') return `a whole number of ${unit}, or a duration such as 90s or 5m`;
  return choices ? `one of ${choices.join(', ')}` : 'text';
}
