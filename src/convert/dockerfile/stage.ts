/** One stage of a Dockerfile, as `stages.ts` reads it. */
import type { Position } from '../../base/errors.js';
import type { BaseImage } from './base-images.js';
import type { Instruction } from './syntax.js';

/** One source of a COPY or ADD, or a bind mount of a RUN. */
export interface Copy {
  position: Position;
  /** Absent for the build context. */
  from?: Stage;
  /** Absolute in a stage, relative in the context. It may have wildcards. */
  source: string;
  destination: string;
  /** A file keeps its name, below the destination. */
  intoFolder: boolean;
  workdir: string;
  mode?: string;
  isMount?: boolean;
}

export interface Run {
  position: Position;
  script: string;
  /** What runs the script. Empty for the exec form. */
  shell: string[];
  workdir: string;
  args: ReadonlyMap<string, string>;
  user?: string;
  needsSecret: boolean;
}

export interface Stage {
  name?: string;
  position: Position;
  /** The image that it starts from, through any stages. */
  image: string;
  base: BaseImage;
  /** Those of the stages that it starts from come first, here and in `remarks`. */
  steps: (Copy | Run)[];
  /** The instructions that only a container engine heeds. */
  remarks: Instruction[];
  args: Map<string, string>;
  env: Map<string, string>;
  workdir: string;
  shell: string[];
  user?: string;
  entrypoint?: string[];
  cmd?: string[];
  /** Of its last CMD or ENTRYPOINT. Absent if both are the base image's. */
  commandPosition?: Position;
  ports: { text: string; position: Position }[];
  /** The variables in its paths that only the base image can have set. */
  unsetVariables: { name: string; position: Position }[];
  triggers: Instruction[];
}

export const isCopy = (step: Copy | Run): step is Copy => 'source' in step;
export const isRun = (step: Copy | Run): step is Run => 'script' in step;

/** The stage and those that it copies from, however indirectly. */
export function stagesBehind(stage: Stage, found = new Set<Stage>()): Stage[] {
  if (found.has(stage)) return [];
  found.add(stage);
  return [stage, ...stage.steps.filter(isCopy).flatMap(({ from }) => (from ? stagesBehind(from, found) : []))];
}

export function hasShell({ base, steps }: Stage): boolean {
  return !base.lacksShell || steps.some((step) => isRun(step) && step.shell.length > 0);
}

/** As a sentence names it. */
export function titleOf({ name, position }: Stage): string {
  return name ? `the stage "${name}"` : `the stage at line ${position.line}`;
}
