/** Works out what each stage of a Dockerfile does: its base, variables, copies, commands and ports. */
import { posix } from 'node:path';
import { UserError } from '../../base/errors.js';
import type { SourceText } from '../../base/source-text.js';
import { didYouMean } from '../../base/suggest.js';
import { word } from '../../catalog/fit/recipe.js';
import { parseMount } from '../mount-option.js';
import { type BaseImage, baseImageOf } from './base-images.js';
import { expand } from './expand.js';
import type { Copy, Run, Stage } from './stage.js';
import { flagOf, type Instruction, jsonList, parseDockerfile, parseInstruction, rawWords } from './syntax.js';

export interface StageOptions {
  args?: Record<string, string>;
  baseImages?: ReadonlyMap<string, BaseImage>;
}

/** Builders set these. The architecture only decides which of several stages is read. */
const PLATFORM_ARGS = ['BUILD', 'TARGET'].flatMap((side): [string, string][] => [
  [`${side}PLATFORM`, 'linux/amd64'],
  [`${side}OS`, 'linux'],
  [`${side}ARCH`, 'amd64'],
]);
const REMOTE_SOURCE = /^(\w+:\/\/|git@)/;
const BIN_FOLDER = /^(\/usr(\/local)?)?\/s?bin$|^\/(opt|srv|tmp|root|home|etc)?$/;

function scriptOf({ text, heredocs }: Instruction): string {
  const [first] = heredocs;
  if (first?.opening === text && !/^#!(?!.*sh\b)/.test(first.content)) return first.content;
  const start = first?.opening === text ? `${/^#!(.*)/.exec(first.content)![1]} ${text}` : text;
  return [start, ...heredocs.map(({ content, name }) => content + name)].join('\n');
}

/** The stages of a Dockerfile. As in BuildKit, one is only read when it is needed. */
export class Stages {
  private readonly escape: string;
  private readonly globalArgs = new Map(PLATFORM_ARGS);
  private readonly written: { name?: string; from: Instruction; body: Instruction[]; stage?: Stage }[] = [];

  constructor(
    source: SourceText,
    private readonly options: StageOptions,
  ) {
    const { escape, instructions } = parseDockerfile(source);
    this.escape = escape;
    for (const instruction of instructions) {
      const { keyword, text, position } = instruction;
      if (!text && keyword !== 'CMD' && keyword !== 'ENTRYPOINT' && keyword !== 'RUN') {
        throw new UserError(`${keyword} needs an argument.`, { position });
      }
      if (keyword === 'FROM') {
        const match = /^\S+(?:\s+AS\s+([a-z][\w.-]*))?$/i.exec(text);
        if (!match) throw new UserError('Write this as FROM IMAGE, or FROM IMAGE AS NAME.', { position });
        this.written.push({ name: match[1]?.toLowerCase(), from: instruction, body: [] });
      } else if (this.written.length > 0) this.written.at(-1)!.body.push(instruction);
      else if (keyword === 'ARG') this.declareArgs(instruction, this.globalArgs, (name) => this.globalArgs.get(name));
      else throw new UserError(`${keyword} comes before the first FROM.`, { position, hint: 'Only ARG may.' });
    }
    if (this.written.length > 0) return;
    throw new UserError('This file has no FROM line.', {
      position: { file: source.file, line: 1, column: 1 },
      hint: 'Start it with the base image, as in `FROM node:22`.',
    });
  }

  get instructions(): Instruction[] {
    return this.written.flatMap(({ from, body }) => [from, ...body]);
  }

  get names(): string[] {
    return this.written.flatMap(({ name }) => name ?? []);
  }

  /** The stage of that name, or the last. */
  target(name?: string): Stage {
    const index = name ? this.indexOf(name, this.written.length) : this.written.length - 1;
    if (index >= 0) return this.stageAt(index);
    throw new UserError(`The Dockerfile has no stage "${name}".`, {
      position: this.written.at(-1)!.from.position,
      hint: didYouMean(name!, this.names) ?? 'Correct the target.',
    });
  }

  private indexOf(name: string, before: number): number {
    return this.written.slice(0, before).findLastIndex((each) => each.name === name.toLowerCase());
  }

  private stageAt(index: number): Stage {
    const written = this.written[index]!;
    if (written.stage) return written.stage;
    const stage = this.startOf(index);
    let statesCmd = false;
    for (const instruction of [...stage.triggers.splice(0), ...written.body]) {
      // An ENTRYPOINT drops the CMD that the stage has inherited, but not its own.
      if (instruction.keyword === 'ENTRYPOINT' && !statesCmd) stage.cmd = undefined;
      statesCmd ||= instruction.keyword === 'CMD';
      this.apply(instruction, stage, index);
    }
    return (written.stage = stage);
  }

  private startOf(index: number): Stage {
    const { name, from } = this.written[index]!;
    const { position } = from;
    const valueOf = (variable: string): string | undefined => this.globalArgs.get(variable);
    const image = expand(from.text.split(/\s/)[0]!, { escape: this.escape, valueOf, position });
    if (/^$|^\/|[:@/]$/.test(image)) {
      throw new UserError(`The base image comes out as "${image}", because a variable in it has no value.`, {
        position,
        hint: 'Give the variable a default in an ARG above the first FROM.',
      });
    }
    const parentIndex = this.indexOf(image, index);
    if (parentIndex >= 0) {
      const parent = this.stageAt(parentIndex);
      const { args, env, steps, remarks, ports, unsetVariables, triggers } = parent;
      const lists = structuredClone({ args, env, remarks, ports, unsetVariables, triggers });
      return { ...parent, ...lists, steps: [...steps], name, position };
    }
    const base = baseImageOf(image, this.options.baseImages);
    const { entrypoint, cmd, workdir = '/' } = base;
    const empty = { steps: [], remarks: [], ports: [], unsetVariables: [], triggers: [] };
    const variables = { args: new Map<string, string>(), env: new Map<string, string>() };
    return { name, position, image, base, entrypoint, cmd, workdir, shell: ['/bin/sh', '-c'], ...variables, ...empty };
  }

  private declareArgs(
    { text, position }: Instruction,
    args: Map<string, string>,
    valueOf: (name: string) => string | undefined,
  ): void {
    const given = new Map(Object.entries(this.options.args ?? {}));
    for (const declaration of rawWords(text, this.escape)) {
      const [name = '', fallback] = declaration.split(/=(.*)/s);
      const value =
        given.get(name) ??
        (fallback === undefined
          ? this.globalArgs.get(name)
          : expand(fallback, { escape: this.escape, valueOf, position }));
      if (value !== undefined) args.set(name, value);
    }
  }

  private variablesOf({ text, position }: Instruction): [string, string][] {
    const words = rawWords(text, this.escape);
    const pairs = words[0]!.includes('=') ? words.map((each) => each.split(/=(.*)/s)) : [text.split(/\s+(.*)/s)];
    if (pairs.every(([name, value]) => name && value !== undefined)) return pairs as [string, string][];
    throw new UserError('Each variable of ENV needs a name and a value.', {
      position,
      hint: 'Write NAME=value, with quotes around a value that has spaces.',
    });
  }

  private apply(instruction: Instruction, stage: Stage, index: number): void {
    const { keyword, text, position } = instruction;
    const valueOf = (name: string): string | undefined => {
      const value =
        stage.env.get(name) ?? stage.args.get(name) ?? new Map(Object.entries(stage.base.env ?? {})).get(name);
      if (value === undefined && /^(WORKDIR|COPY|ADD)$/.test(keyword)) stage.unsetVariables.push({ name, position });
      return value;
    };
    const expanded = (raw: string): string => expand(raw, { escape: this.escape, valueOf, position });
    const command = (): string[] => jsonList(instruction) ?? (text ? [...stage.shell, text] : []);

    switch (keyword) {
      case 'ARG':
        return this.declareArgs(instruction, stage.args, valueOf);
      case 'ENV': {
        // Every value of one instruction sees the variables as they were before it.
        const variables = this.variablesOf(instruction).map(([name, value]) => [expanded(name), expanded(value)]);
        for (const [name, value] of variables) stage.env.set(name!, value!);
        return;
      }
      case 'WORKDIR':
        stage.workdir = posix.resolve(stage.workdir, expanded(text));
        return;
      case 'USER':
        stage.user = expanded(text);
        return;
      case 'SHELL':
        stage.shell = jsonList(instruction) ?? [];
        if (stage.shell.length > 0) return;
        throw new UserError('SHELL needs a JSON list.', { position, hint: 'Write it as SHELL ["/bin/bash", "-c"].' });
      case 'CMD':
      case 'ENTRYPOINT':
        stage[keyword === 'CMD' ? 'cmd' : 'entrypoint'] = command();
        stage.commandPosition = position;
        return;
      case 'EXPOSE':
        for (const port of expanded(text).match(/\S+/g) ?? []) stage.ports.push({ text: port, position });
        return;
      case 'ADD':
      case 'COPY':
        stage.steps.push(...this.copiesOf(instruction, stage, index, expanded));
        return;
      case 'RUN':
        stage.steps.push(...this.runOf(instruction, stage, index, expanded));
        return;
      case 'ONBUILD':
        stage.triggers.push({ ...parseInstruction(text, position), heredocs: instruction.heredocs });
        return;
      default:
        stage.remarks.push(instruction);
    }
  }

  /** What a copy reads from. Nothing for another image, whose files no edit changes. */
  private originOf(from: string | undefined, source: string, index: number): Pick<Copy, 'from' | 'source'> | undefined {
    const path = posix.resolve('/', source);
    if (!from) return { source: path.slice(1) || '.' };
    const stageIndex = /^\d+$/.test(from) && Number(from) < index ? Number(from) : this.indexOf(from, index);
    return stageIndex < 0 ? undefined : { from: this.stageAt(stageIndex), source: path };
  }

  private copiesOf(instruction: Instruction, stage: Stage, index: number, expanded: (raw: string) => string): Copy[] {
    const { keyword, text, position, heredocs } = instruction;
    const words = jsonList(instruction) ?? text.split(/(?<!<<-?)\s+/);
    if (words.length < 2) throw new UserError(`${keyword} needs a source and a destination.`, { position });
    const { workdir } = stage;
    const written = expanded(words.pop()!);
    const destination = posix.resolve(workdir, written);
    const intoFolder = /(^|\/)\.?$/.test(written) || destination === workdir || BIN_FOLDER.test(destination);
    const [from, mode] = ['from', 'chmod'].map((name) => expanded(flagOf(instruction, name) ?? '') || undefined);
    const keepsParents = ![undefined, 'false'].includes(flagOf(instruction, 'parents'));
    return words
      .filter((each) => !heredocs.some(({ opening }) => opening === each))
      .map(expanded)
      .flatMap((source) => {
        const origin = REMOTE_SOURCE.test(source) ? undefined : this.originOf(from, source, index);
        if (!origin) return [];
        const copy = { ...origin, position, workdir, mode, destination, intoFolder: intoFolder || words.length > 1 };
        const below = source.split('/./').at(-1)!;
        return keepsParents ? { ...copy, destination: posix.join(destination, below), intoFolder: false } : copy;
      });
  }

  private runOf(
    instruction: Instruction,
    stage: Stage,
    index: number,
    expanded: (raw: string) => string,
  ): Stage['steps'] {
    const { flags, position } = instruction;
    const { workdir, user } = stage;
    const mounts = flags.filter(([name]) => name === 'mount').map(([, value]) => parseMount(value));
    const bound = mounts.flatMap(({ type = '', from = '', source = '', target = '' }) => {
      const isBind = ['', 'bind'].includes(expanded(type));
      const origin = isBind && this.originOf(expanded(from), expanded(source), index);
      const destination = posix.resolve(workdir, expanded(target));
      return origin ? { ...origin, position, workdir, destination, intoFolder: false, isMount: true } : [];
    });
    const words = jsonList(instruction);
    const run: Run = {
      position,
      workdir,
      user,
      script: words?.map(word).join(' ') ?? scriptOf(instruction),
      shell: words ? [] : stage.shell,
      args: new Map([...stage.args].filter(([name]) => !stage.env.has(name))),
      needsSecret: mounts.some(({ type = '' }) => ['secret', 'ssh'].includes(expanded(type))),
    };
    return [...bound, run];
  }
}
