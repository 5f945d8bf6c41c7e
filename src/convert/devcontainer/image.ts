/** The image of a dev container that has no Compose file. */
import { posix } from 'node:path';
import type { DevfileComponent } from '../../devfile/model.js';
import type { DevContainerFile } from './read.js';
import { isText, type Variables } from './variables.js';

export interface DevImage {
  imageName: string;
  /** If it is built. */
  component?: DevfileComponent;
}

function buildArguments(file: DevContainerFile, variables: Variables): string[] {
  const { args = {}, target, options = [] } = file.settings.build ?? {};
  const valueOf = (name: string, value: string): string => {
    const parts = variables.parts(value);
    // A build expands the user's variables, but knows no defaults.
    const isExpandable = parts.every((part) => isText(part) || (part.of === 'shell' && !part.fallback));
    if (!isExpandable) return variables.text(value, ['build', 'args', name]);
    return parts.map((part) => (isText(part) ? part : `\${${part.name}}`)).join('');
  };
  return [
    ...(target ? ['--target', variables.text(target, ['build', 'target'])] : []),
    ...Object.entries(args).flatMap(([name, value]) => ['--build-arg', `${name}=${valueOf(name, String(value))}`]),
    ...options.map((option, index) => variables.text(option, ['build', 'options', index])),
  ];
}

/** @param base the folder of the `devcontainer.json`, relative to the project's, with forward slashes */
export function imageOf(file: DevContainerFile, variables: Variables, base: string): DevImage {
  const { image = '', build, dockerFile, context } = file.settings;
  const dockerfile = build?.dockerfile ?? dockerFile;
  if (!dockerfile) return { imageName: variables.text(image, ['image']) };

  const inProject = (path: string, key: string): string => {
    const text = variables.text(path, ['build', key]).replaceAll('\\', '/');
    const isAnchored = path.startsWith('${localWorkspaceFolder}') || posix.isAbsolute(text);
    return posix.join(isAnchored ? '' : base, text).replace(/(.)\/$/, '$1');
  };
  const uri = inProject(dockerfile, 'dockerfile');
  const stated = build?.context ?? context;
  const buildContext = stated === undefined ? posix.dirname(uri) : inProject(stated, 'context');
  const imageName = 'app-dev';
  const args = buildArguments(file, variables);
  return { imageName, component: { name: 'dev-image', image: { imageName, dockerfile: { uri, buildContext, args } } } };
}
