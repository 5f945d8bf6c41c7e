/** One line of odo's event stream: a single key, whose payload has the time as `<unix seconds>.<6 digits>`. */
export function streamEvent(key: string, payload: object): object {
  const seconds = (performance.timeOrigin + performance.now()) / 1000;
  return { [key]: { ...payload, timestamp: seconds.toFixed(6) } };
}
