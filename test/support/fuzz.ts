/** Seeded and quick. `TEST_SEED` gives other cases, and `TEST_RUNS_FACTOR` that many times more of them. */
export const runs = (count: number) => ({
  seed: Number(process.env.TEST_SEED ?? 20240229),
  numRuns: count * Number(process.env.TEST_RUNS_FACTOR ?? 1),
});
