const DECIMAL = ['n', 'u', 'm', '', 'k', 'M', 'G', 'T', 'P', 'E'];
const BINARY = ['Ki', 'Mi', 'Gi', 'Ti', 'Pi', 'Ei'];

/** Parses a Kubernetes quantity such as `512Mi` or `250m`. Returns undefined if the text is not one. */
export function parseQuantity(text: string): number | undefined {
  const [, digits, suffix = ''] = /^([+-]?(?:\d+\.?\d*|\.\d+))(.*)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  if (BINARY.includes(suffix)) return Number(digits) * 1024 ** (BINARY.indexOf(suffix) + 1);
  if (DECIMAL.includes(suffix)) return Number(`${digits}e${(DECIMAL.indexOf(suffix) - 3) * 3}`);
  return /^[eE][+-]?\d+$/.test(suffix) ? Number(digits + suffix) : undefined;
}
