import { parse } from 'yaml';
import { builtInStacks } from '../../../../src/catalog/built-in.js';
import { fitStack } from '../../../../src/catalog/fit/fit.js';
import { projectIn } from '../../../../src/catalog/fit/project.js';
import { folderWith } from '../../folder.js';

export const packageJson = (scripts: object, more: object = {}) => ({
  'package.json': JSON.stringify({ scripts, dependencies: { some: '1' }, ...more }),
});

/** What `create` would write for a project of these files. */
export async function fit(name: string, files: Record<string, string | Buffer>, ports?: number[]) {
  const stack = builtInStacks().find((each) => each.name === name)!;
  const result = fitStack(name, await stack.files(stack.versions[0]), projectIn(folderWith(files)), ports);
  const text = (path: string) => result.files.get(path)!.bytes!.toString();
  const devfile = parse(text('devfile.yaml'));
  const byId = (pick) => Object.fromEntries(devfile.commands.map((command) => [command.id, pick(command)]));
  const { container, attributes } = devfile.components[0];
  const cmd = /^CMD (\[.*)/m.exec(text('Dockerfile'))?.[1];
  return {
    ...result,
    text,
    devfile,
    lines: byId(({ exec }) => exec?.commandLine),
    whenChanged: byId((command) => command.attributes?.['dev.odo.when-changed']),
    hot: byId(({ exec }) => !!exec?.hotReloadCapable),
    port: container.endpoints[0].targetPort,
    env: Object.fromEntries((container.env ?? []).map(({ name, value }) => [name, value])),
    syncBack: attributes?.['dev.odo.sync-back'],
    cmd: (cmd ? JSON.parse(cmd).join(' ') : '').replace('sh -c exec ', ''),
    warned: result.warnings.map(({ message }) => message).join('\n'),
  };
}
