import { parse } from 'yaml';
import { devfileText } from '../../../../src/convert/devfile-text.js';
import { fromDockerfile, type ImageBuild } from '../../../../src/convert/dockerfile/convert.js';
import { Findings } from '../../../../src/devfile/findings.js';
import { ancestorsOf } from '../../../../src/sync/paths.js';

const PUSH_PATH = 'dev.odo.push.path:';

/** Converts a Dockerfile whose instructions may be joined by ` | `. `files` are names, or names with their text. */
export function convert(text: string, files: string | object = 'app.js', options: Partial<ImageBuild> = {}) {
  const texts = typeof files === 'string' ? Object.fromEntries(files.split(' ').map((name) => [name, ''])) : files;
  const names = Object.keys(texts);
  const findings = new Findings('Dockerfile');
  const build = {
    dockerfile: { text: text.replace(/\s+\| (?=[A-Z]+ )/g, '\n'), file: 'Dockerfile' },
    dockerfilePath: '/shop/Dockerfile',
    context: '/shop',
    folder: '/shop',
    imageName: 'shop-app',
    project: { sources: () => names, text: (path) => texts[path] },
    contextPaths: [...names, ...names.flatMap(ancestorsOf).map((folder) => `${folder}/`)],
    ...options,
  };
  const converted = fromDockerfile(build, findings);
  const devfile = parse(devfileText(converted.devfile, ''));
  const { container } = devfile.components[0];
  const image = devfile.components.at(-1);
  const run = devfile.commands.find(({ id }) => id === 'run');
  const shown = ({ exec }) => `${exec.workingDir}: ${exec.commandLine}`;
  const paths = Object.entries(run?.attributes ?? {}).filter(([key]) => key.startsWith(PUSH_PATH));
  const variables = (list = []) => Object.fromEntries(list.map(({ name, value }) => [name, value]));
  const steps = devfile.commands.filter(({ id, exec }) => exec && id !== 'run');
  return {
    devfile,
    container,
    reasons: converted.reasons,
    writtenFolders: converted.writtenFolders,
    stage: image.image.dockerfile.args?.[0].replace('--target=', ''),
    root: container.sourceMapping,
    paths: paths.map(([key, remote]) => `${key.slice(PUSH_PATH.length)} > ${remote}`),
    build: steps.map(shown),
    buildEnv: variables(steps[0]?.exec.env),
    run: run && shown(run),
    runEnv: variables(run?.exec.env),
    reloads: !!run?.exec.hotReloadCapable,
    env: variables(container.env),
    ports: (container.endpoints ?? []).map(({ targetPort }) => targetPort),
    rebuildOn: image.attributes?.['dev.odo.when-changed'],
    problems: findings.sorted().map(({ position, message }) => `${position.line}: ${message}`),
  };
}

export function failureOf(...args: Parameters<typeof convert>) {
  try {
    convert(...args);
  } catch ({ position, message }) {
    return `${position.line}:${position.column} ${message}`;
  }
}
