/** The value of Docker's `--mount`, as a RUN step and a dev container write it. */
export interface MountOption {
  type?: string;
  /** In a RUN step: the stage or the image that has the source. */
  from?: string;
  source?: string;
  target?: string;
}

export function parseMount(text: string): MountOption {
  const fields = new Map(
    text.split(',').map((field) => field.trim().split(/=(.*)/s, 2) as [string, string | undefined]),
  );
  const first = (...keys: string[]): string | undefined => keys.map((key) => fields.get(key)).find(Boolean);
  return {
    type: first('type'),
    from: first('from'),
    source: first('source', 'src'),
    target: first('target', 'destination', 'dst'),
  };
}
