let setFlag: ((flag: string) => void) | undefined;

/** V8's optimising compiler takes 5 MB once it has run, and a process that mostly waits gains nothing by it. */
export async function holdBackOptimizer(): Promise<void> {
  setFlag = (await import('node:v8')).setFlagsFromString;
  setFlag('--no-opt');
}

/** For work on thousands of files, which it makes a quarter faster. */
export function releaseOptimizer(): void {
  setFlag?.('--opt');
  setFlag = undefined;
}
