/** Mistakes in a Dockerfile that its parser lets through, and that would only show at a push. */
import { didYouMean } from '../../base/suggest.js';
import type { Findings } from '../../devfile/findings.js';
import { flagOf, type Instruction, jsonList } from './syntax.js';

const OPTIONS: Record<string, string[]> = {
  ADD: ['checksum', 'chmod', 'chown', 'exclude', 'keep-git-dir', 'link', 'unpack'],
  COPY: ['chmod', 'chown', 'exclude', 'from', 'link', 'parents'],
  FROM: ['platform'],
  HEALTHCHECK: ['interval', 'retries', 'start-interval', 'start-period', 'timeout'],
  RUN: ['device', 'mount', 'network', 'security'],
};
/** The shell's `[` has a space after it, and no comma after its first word. */
const MEANT_AS_LIST = /^\[(\S|\s+("[^"]*"|'[^']*')\s*(,|\]$)|\s+[^\s"']+,)/;

function reportBrokenList(instruction: Instruction, findings: Findings): void {
  const { keyword, text, position } = instruction;
  if (!/^(CMD|ENTRYPOINT|RUN)$/.test(keyword) || text.startsWith('[[ ')) return;
  if (!MEANT_AS_LIST.test(text) || jsonList(instruction)) return;
  const message = `The list of ${keyword} is not valid JSON, so a shell gets it as a command, brackets included.`;
  const hint = `Write it as ${keyword} ["program", "argument"], with double quotes and no comma at the end, and convert again.`;
  findings.warn(position, message, hint);
}

/** Only a warning, since a `syntax` line may choose a builder that has more. */
function reportUnknownOptions({ keyword, flags, position }: Instruction, findings: Findings): void {
  const known = (OPTIONS[keyword] ?? []).map((name) => `--${name}`);
  for (const option of flags.map(([name]) => `--${name}`).filter((each) => !known.includes(each))) {
    const hint = didYouMean(option, known) ?? 'The build fails unless your builder knows it.';
    findings.warn(position, `${keyword} has no option ${option}.`, hint);
  }
}

function reportMistypedStage(instruction: Instruction, stages: string[], findings: Findings): void {
  const from = flagOf(instruction, 'from')?.toLowerCase() ?? '';
  const hint = /^[a-z][\w.-]*$/.test(from) && !stages.includes(from) && didYouMean(from, stages);
  if (hint) findings.warn(instruction.position, `No stage is named "${from}", so the build pulls such an image.`, hint);
}

/** @param stages their names */
export function reportMistakes(instructions: Instruction[], stages: string[], findings: Findings): void {
  for (const instruction of instructions) {
    reportBrokenList(instruction, findings);
    reportUnknownOptions(instruction, findings);
    reportMistypedStage(instruction, stages, findings);
  }
}
