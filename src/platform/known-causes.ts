/** Failures whose own words do not say what to do. */
const HINTS: [RegExp, string][] = [
  [
    /exec format error|no match for platform|no matching manifest for|no image found in .* for architecture/i,
    "The image is probably for another CPU architecture than the node's, which `kubectl get nodes -L kubernetes.io/arch` shows. " +
      'If odo builds it, add an option such as `--platform=linux/amd64` to the `args` of its `dockerfile`, or to ODO_IMAGE_BUILD_ARGS.',
  ],
  [
    /contains a lost\+found directory/,
    'A new disk is not empty, so set PGDATA to a folder below the place where the volume is mounted.',
  ],
  [
    /Multi-Attach error|didn't match pod affinity rules/,
    'Pods that share a ReadWriteOnce volume must run on one node. Make room there, or give each pod a volume of its own.',
  ],
];

/** The hint for the first known cause in a failure's message and log. */
export function hintForKnownCause(...texts: (string | undefined)[]): string | undefined {
  const text = texts.join('\n');
  return HINTS.find(([pattern]) => pattern.test(text))?.[1];
}
