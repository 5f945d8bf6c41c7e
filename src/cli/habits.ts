import type { Command } from './command.js';
import { flagsOf, longName } from './global-flags.js';

/** What to type here in place of a command of kubectl, Compose, Tilt, DevSpace or Skaffold. */
const COMMAND_POINTERS: [words: string, pointer: string][] = [
  ['up start', '`odo dev` runs the component until you stop it; `odo push` starts it and leaves it running.'],
  ['down stop purge destroy rm uninstall', '`odo delete` removes the component from where it runs, with its data.'],
  ['shell sh bash ssh enter attach terminal', '`odo exec` opens a shell in the container.'],
  ['restart reload rollout trigger', '`odo push --force-build` builds and restarts the application.'],
  [
    'port-forward forward port ports proxy',
    "`odo watch` and `odo dev` forward the component's ports; `--port-forward LOCAL:PORT` chooses the local one.\n`odo debug port-forward` forwards the debugger's.",
  ],
  ['apply ci', '`odo push` runs the component with its current files; `odo deploy` builds and deploys its image.'],
  ['build', '`odo build-images` builds the images; `odo push --force-build` runs the build command.'],
  ['ps ls get top', '`odo list` shows the components, and `odo status` the state of this one.'],
  ['sync', '`odo watch` syncs each change as it is saved; `odo push` syncs once.'],
  ['cp', '`odo push` sends files to the container, and `odo pull PATH` fetches them.'],
  ['open expose', "`odo url list` shows the component's addresses, and `odo url create` adds one."],
  ['render template', '`odo push --dry-run` and `odo deploy --dry-run` print the objects.'],
  ['use ns namespace', '`odo set namespace NAME` chooses the current namespace.'],
];

export function commandPointer(word: string): string | undefined {
  return COMMAND_POINTERS.find(([words]) => words.split(' ').includes(word))?.[1];
}

/** The flags of those tools, each with the keys of ours that do the same. A command's first match is suggested. */
const FLAG_EQUIVALENTS: Record<string, string[]> = {
  '-n': ['project', 'namespace'],
  '--namespace': ['project'],
  '--project': ['namespace'],
  '-c': ['container'],
  '-A': ['allApps'],
  '--all-namespaces': ['allApps'],
  '-y': ['force'],
  '--yes': ['force'],
  '-f': ['devfile', 'follow'],
  '--file': ['devfile'],
  '--filename': ['devfile'],
  '-p': ['portForward', 'port'],
  '--publish': ['portForward'],
  '-w': ['follow', 'workdir'],
  '--watch': ['follow'],
  '--lines': ['tail'],
  '--build': ['forceBuild'],
  '--force-recreate': ['forceBuild'],
  '--verbose': ['v'],
  '--json': ['output'],
  '--format': ['output'],
};

const NO_FLAG_NEEDED = 'No flag is needed: the program gets your input, and a terminal if odo has one.';
const DETACHED = '`odo push` starts the component and leaves it running.';

/** For a flag whose answer is not another flag, by command and flag. */
const FLAG_POINTERS: Record<string, string> = {
  'exec -i': NO_FLAG_NEEDED,
  'exec -t': NO_FLAG_NEEDED,
  'exec --stdin': NO_FLAG_NEEDED,
  'exec --tty': NO_FLAG_NEEDED,
  'dev -d': DETACHED,
  'dev --detach': DETACHED,
  'watch -d': DETACHED,
  'watch --detach': DETACHED,
  'push -w': '`odo watch` pushes on every change.',
  'push --watch': '`odo watch` pushes on every change.',
  'log -n': 'Use --project NAME for the namespace, or --tail LINES for the last lines.',
  'logs -n': 'Use --project NAME for the namespace, or --tail LINES for the last lines.',
  'logs -c': "`odo log --container NAME` prints one container's log.",
  'logs --container': "`odo log --container NAME` prints one container's log.",
};

export function flagPointer(command: Command, name: string): string | undefined {
  const pointer = FLAG_POINTERS[`${command.path} ${name}`];
  if (pointer) return pointer;
  const flags = new Map(flagsOf(command));
  for (const key of FLAG_EQUIVALENTS[name] ?? []) {
    const flag = flags.get(key);
    if (flag) return `Use ${[longName(key), flag.value].filter(Boolean).join(' ')}. ${flag.description}.`;
  }
  return undefined;
}
