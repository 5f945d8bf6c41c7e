import { randomInt } from 'node:crypto';

const RESAMPLES = 2000;
/** With fewer samples than this, resampling says nothing about the noise. */
export const FEWEST_SAMPLES = 3;

export function median(samples) {
  const sorted = samples.toSorted((a, b) => (a < b ? -1 : 1));
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * What `compare` makes of the medians of the series, with a 95% interval from resampling them. Series of one length
 * were taken in turns, so their samples are drawn in pairs.
 */
export function estimate(series, compare) {
  const value = compare(...series.map(median));
  if (series.some((samples) => samples.length < FEWEST_SAMPLES)) return { value };
  const resample = () => {
    const picks = new Map(series.map((samples) => [samples.length, samples.map(() => randomInt(samples.length))]));
    return compare(...series.map((samples) => median(picks.get(samples.length).map((index) => samples[index]))));
  };
  const values = Array.from({ length: RESAMPLES }, resample).sort((a, b) => a - b);
  return { value, interval: [0.025, 0.975].map((share) => values[Math.floor(share * RESAMPLES)]) };
}
