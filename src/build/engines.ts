import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { argumentsFrom, EngineCli } from '../platform/engine/cli.js';
import { listProcesses, send } from '../platform/local/processes.js';
import { type Builder, buildFailure, type BuildIo, type BuiltImage, type ImageBuild } from './builder.js';
import { inDockerForm, type RegistryCredentials } from '../catalog/image-credentials.js';
import { MissingProgramError } from '../base/launch.js';
import { runProgram } from '../base/program.js';
import { SYSTEM } from '../base/system.js';
import { rulesHiding, withScratchFolder } from './scratch.js';

export const ENGINES = ['podman', 'buildah', 'docker'] as const;
export type BuildEngineName = (typeof ENGINES)[number];

const TITLES = { podman: 'Podman', buildah: 'Buildah', docker: 'Docker' };
const ANSWER_LIMIT_MS = 30_000;

function commandOf(engine: BuildEngineName): string[] {
  const program = process.env[`${engine.toUpperCase()}_CMD`] || engine;
  // A build runs in its context, which the devfile chooses, so a relative path is resolved first.
  return [
    basename(program) === program ? program : resolve(program),
    ...argumentsFrom('ODO_CONTAINER_BACKEND_GLOBAL_ARGS'),
  ];
}

/** Why this machine cannot build with the engine, if it cannot. The daemon must answer, not just the client. */
export async function engineFault(engine: BuildEngineName, signal: AbortSignal): Promise<string | undefined> {
  const limit = AbortSignal.timeout(ANSWER_LIMIT_MS);
  try {
    const { code, tail } = await runProgram([...commandOf(engine), 'version'], {
      signal: AbortSignal.any([signal, limit]),
    });
    return code === 0 ? undefined : `${TITLES[engine]} does not work: ${tail || `exit status ${code}`}`;
  } catch (error) {
    if (error instanceof MissingProgramError) return error.message;
    if (limit.aborted) return `${TITLES[engine]} does not answer.`;
    throw error;
  }
}

/** Docker reads credentials from a config folder, which must also keep its daemon, plug-in and proxy settings. */
function writeDockerSettings(folder: string, credentials: RegistryCredentials): void {
  const own = process.env.DOCKER_CONFIG || join(homedir(), '.docker');
  let settings: object;
  try {
    settings = JSON.parse(readFileSync(join(own, 'config.json'), 'utf8')) as object;
  } catch {
    settings = {};
  }
  const config = { ...settings, credsStore: undefined, credHelpers: undefined, ...credentials };
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config), { mode: 0o600 });
  for (const name of ['contexts', 'cli-plugins', 'buildx']) {
    if (existsSync(join(own, name))) symlinkSync(join(own, name), join(folder, name), 'junction');
  }
}

/** Environment variables that point the engine at these credentials, which keeps them off its command line. */
function loginVariables(
  engine: BuildEngineName,
  scratch: string,
  { credentials, image }: ImageBuild,
): Record<string, string> {
  if (!credentials) return {};
  const folder = join(scratch, 'login');
  mkdirSync(folder);
  if (engine === 'docker') {
    writeDockerSettings(folder, inDockerForm(credentials, image));
    return { DOCKER_CONFIG: folder };
  }
  writeFileSync(join(folder, 'auth.json'), JSON.stringify(credentials), { mode: 0o600 });
  return { REGISTRY_AUTH_FILE: join(folder, 'auth.json') };
}

/**
 * On a signal Podman ends at once, leaving the RUN step running and its working containers behind. When the step
 * fails, it tidies up. The step's processes are those of its descendants that have left its process group.
 */
function stopRunStep(pid: number): boolean {
  const all = listProcesses();
  const family = new Set([pid]);
  for (const member of family) for (const other of all) if (other.parent === member) family.add(other.pid);
  const step = all.filter((each) => family.has(each.pid) && each.group !== pid);
  return (
    send(
      step.map((each) => each.pid),
      'SIGKILL',
    ) > 0
  );
}

/** Buildx may report the digest of the image's configuration, by which the containerd store does not find it. */
async function idInDocker(
  reported: string | undefined,
  image: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const docker = new EngineCli('docker');
  return (reported && (await docker.imageId(reported, { signal }))) || docker.imageId(image, { signal });
}

async function buildWith(
  engine: BuildEngineName,
  build: ImageBuild,
  io: BuildIo,
  scratch: string,
): Promise<BuiltImage> {
  const { image, contextFolder, args } = build;
  const dockerfile = join(scratch, 'Dockerfile');
  // BuildKit looks for the rules under this name.
  const ignoreFile = `${dockerfile}.dockerignore`;
  const digestFile = join(scratch, 'digest');
  const idFile = join(scratch, 'id');
  writeFileSync(dockerfile, build.dockerfile);
  writeFileSync(ignoreFile, [...build.ignoreRules, ...rulesHiding(scratch, contextFolder)].join('\n'));
  // A default attestation records the time of the build, so an unchanged image would get a new digest.
  const attestations = { BUILDX_NO_DEFAULT_ATTESTATIONS: process.env.BUILDX_NO_DEFAULT_ATTESTATIONS ?? '1' };
  const env = { ...attestations, ...loginVariables(engine, scratch, build) };
  const stop = engine !== 'docker' && SYSTEM.hasProc ? stopRunStep : undefined;
  const run = async (action: 'Building' | 'Pushing', words: string[]): Promise<string> => {
    const { code, tail } = await runProgram([...commandOf(engine), ...words], { ...io, cwd: contextFolder, env, stop });
    if (code !== 0) throw buildFailure(action, build, tail);
    return tail;
  };

  const verb = engine === 'docker' ? ['build'] : ['build', '--layers', '--ignorefile', ignoreFile];
  const options = [
    ...argumentsFrom('ODO_IMAGE_BUILD_ARGS'),
    '--tag',
    image,
    '--file',
    dockerfile,
    '--iidfile',
    idFile,
    ...args,
  ];
  await run('Building', [...verb, ...options, contextFolder]);
  if (!build.push) {
    const id = readIfPresent(idFile)?.toString().trim();
    return { id: engine === 'docker' ? await idInDocker(id, image, io.signal) : id };
  }

  io.onProgress('pushing');
  if (engine === 'docker')
    return { digest: /digest: (sha256:[0-9a-f]+)/.exec(await run('Pushing', ['push', image]))?.[1] };
  const tls = options.filter((word) => word.startsWith('--tls-verify'));
  await run('Pushing', ['push', ...tls, '--digestfile', digestFile, image]);
  return { digest: readIfPresent(digestFile)?.toString().trim() };
}

export function engineBuilder(engine: BuildEngineName): Builder {
  return {
    title: TITLES[engine],
    build: (build, io) => withScratchFolder((scratch) => buildWith(engine, build, io, scratch)),
  };
}

export async function requireEngine(engine: BuildEngineName, signal: AbortSignal): Promise<Builder> {
  const fault = await engineFault(engine, signal);
  if (!fault) return engineBuilder(engine);
  throw new UserError(fault, { hint: `Install or start ${TITLES[engine]}, or choose another --builder.` });
}
