export function figure(value) {
  return value.toLocaleString('en-US', { maximumFractionDigits: Math.abs(value) < 20 ? 1 : 0 });
}

export function significant(ratio) {
  return String(Number(ratio.toPrecision(ratio < 1 ? 2 : 3)));
}
