let setFlag: ((flag: string) => void) | undefined;

/** Turns off V8's optimising compiler, which uses 5 MB once it has run and does not help a mostly idle process. */
export async function holdBackOptimizer(): Promise<void> {
  setFlag = (await import('node:v8')).setFlagsFromString;
  setFlag('--no-opt');
}

/** Turns the compiler back on for work on thousands of files, which it makes a quarter faster. */
export function releaseOptimizer(): void {
  setFlag?.('--opt');
  setFlag = undefined;
}
