/** What a scalar means to kubectl and Helm, which read YAML with go-yaml 2 and turn it into JSON. */
import type { Scalar } from 'yaml';

export type ScalarValue = string | number | bigint | boolean | null;

/** kubectl refuses the scalar. */
export class ScalarFault {
  constructor(readonly message: string) {}
}

const NULL = /^(?:|~|null|Null|NULL)$/;
const TRUE = /^(?:[yY]|yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(?:[nN]|no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const INFINITE = /^[-+]?\.(?:inf|Inf|INF)$/;
const NOT_A_NUMBER = /^\.(?:nan|NaN|NAN)$/;
const INTEGER = /^([-+]?)(0x[\da-f]+|0b[01]+|0o?[0-7]+|0|[1-9]\d*)$/i;
const SIGN_AFTER_BINARY_PREFIX = /^0b([-+])(?=[01]+$)/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;
/** After a leading point, an underscore may only stand between digits. */
const FRACTION = /^\.\d+(?:_\d+)*(?:e[-+]?\d+(?:_\d+)*)?$/i;
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;
const STANDARD_TAG = /^tag:yaml\.org,2002:(\w+)$/;
const INT64_LIMIT = 2n ** 63n;
/** Longer than any number of 64 bits, leading zeros aside. */
const MAX_NUMBER_LENGTH = 1000;

function readInteger(digits: string): bigint | undefined {
  const [, sign, magnitude] =
    INTEGER.exec(digits.replace(SIGN_AFTER_BINARY_PREFIX, (_, sign: string) => `${sign}0b`)) ?? [];
  if (!magnitude) return undefined;
  const value = BigInt(magnitude.replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1n : 1n);
  return value >= -INT64_LIMIT && value < (sign ? INT64_LIMIT : 2n * INT64_LIMIT) ? value : undefined;
}

/** The value of a scalar without quotes or a tag. An integer is a `bigint`, and a float a `number`. */
export function readPlain(text: string): ScalarValue {
  if (NULL.test(text)) return null;
  if (TRUE.test(text) || FALSE.test(text)) return TRUE.test(text);
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (NOT_A_NUMBER.test(text)) return NaN;
  if (text.length > MAX_NUMBER_LENGTH || !(/^[-+\d]/.test(text) || FRACTION.test(text))) return text;
  const digits = text.replaceAll('_', '');
  return readInteger(digits) ?? (FLOAT.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : text);
}

const TYPE_OF_TAG = new Map([
  ['null', ['object']],
  ['bool', ['boolean']],
  ['int', ['bigint']],
  ['float', ['number', 'bigint']],
]);

function readTagged({ source = '', tag, type }: Scalar): ScalarValue | ScalarFault {
  if (!tag) return type === 'PLAIN' ? readPlain(source) : source;
  const name = STANDARD_TAG.exec(tag)?.[1] ?? '';
  if (name === 'binary') {
    const encoded = source.replace(/[\r\n]/g, '');
    const isValid = BASE64.test(encoded) && encoded.length % 4 === 0;
    return isValid ? Buffer.from(encoded, 'base64').toString() : new ScalarFault('This !!binary value is not base64.');
  }
  const types = TYPE_OF_TAG.get(name);
  if (!types) return source;
  const value = readPlain(source);
  if (!types.includes(typeof value)) return new ScalarFault(`This value is not a !!${name}.`);
  return name === 'float' ? Number(value) : value;
}

/** An integer stays a `bigint` only if Kubernetes keeps digits that a `number` would lose. */
export function kubectlValue(node: Scalar): ScalarValue | ScalarFault {
  const value = readTagged(node);
  if (typeof value === 'number' && !Number.isFinite(value)) {
    return new ScalarFault(`Kubernetes has no number ${node.source}.`);
  }
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) || value >= INT64_LIMIT ? Number(value) : value;
}

/** As Go prints a float of 32 bits: the fewest digits that tell it from its neighbours. */
function floatKey(value: number): string {
  const single = Math.fround(value);
  if (!Number.isFinite(single)) return Number.isNaN(single) ? '.nan' : single > 0 ? '.inf' : '-.inf';
  let decimals = 0;
  while (Math.fround(Number(single.toExponential(decimals))) !== single) decimals++;
  const shortest = single.toExponential(decimals);
  const exponent = Number(shortest.split('e')[1]);
  if (exponent < -4 || exponent >= 6) return shortest.replace(/(?<=e[-+])\d$/, '0$&');
  return Object.is(single, -0) ? '-0' : String(Number(shortest));
}

/** A key is read like a value and then made text, so `on` becomes "true" and `0x10` becomes "16". */
export function kubectlKey(node: Scalar): string | ScalarFault {
  const key = readTagged(node);
  if (key instanceof ScalarFault) return key;
  if (key === null || (typeof key === 'bigint' && key >= INT64_LIMIT)) {
    return new ScalarFault(`Kubernetes does not take "${node.source}" as a key.`);
  }
  return typeof key === 'number' ? floatKey(key) : String(key);
}
