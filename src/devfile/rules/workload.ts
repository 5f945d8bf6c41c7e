import { parseWorkloadRef } from '../../kube/workload-ref.js';
import type { Findings } from '../findings.js';
import type { Devfile } from '../model.js';
import { positionOf } from '../places.js';
import { containersOf } from '../query.js';
import { WORKLOAD } from '../workload.js';

export function checkWorkload(devfile: Devfile, findings: Findings): void {
  const sources = containersOf(devfile).filter(({ attributes }) => (attributes?.[WORKLOAD] ?? null) !== null);
  for (const source of sources) {
    const value = source.attributes?.[WORKLOAD];
    const position = positionOf(source, 'attributes', WORKLOAD);
    if (typeof value !== 'string' || !parseWorkloadRef(value)) {
      findings.error(position, `\`${WORKLOAD}\` names no workload.`, 'Write deployment/NAME or statefulset/NAME.');
    } else if (source !== sources[0]) {
      findings.error(
        position,
        `Only one container can have \`${WORKLOAD}\`.`,
        "The workload's other containers come along. To change one of them, give a container component its name.",
      );
    } else if (source.container.dedicatedPod) {
      findings.error(position, `\`${WORKLOAD}\` is for the main pod.`, 'Remove `dedicatedPod` from this container.');
    }
  }
}
