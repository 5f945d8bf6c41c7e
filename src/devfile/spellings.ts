/** Normalizes the legacy and alternative spellings that the schema check accepts to the form that the model uses. */
import { isList, isRecord } from '../base/data.js';
import type { Attributes, Devfile, DevfileCommand, EditorCommand, GitSource, Project } from './model.js';
import { placedLike } from './places.js';

interface EarlyEditorCommand {
  name?: string;
  reference?: string;
  referenceContent?: string;
}

type WrittenCommand = DevfileCommand & {
  exec?: { runAsUser?: string };
  apply?: { attributes?: Attributes };
  'vscode-task'?: EarlyEditorCommand;
  'vscode-launch'?: EarlyEditorCommand;
};

function lowerCase(ids: string[]): string[] {
  return ids.map((id) => id.toLowerCase());
}

function editorCommand(early: EarlyEditorCommand): EditorCommand {
  const { reference: uri, referenceContent: inlined } = early;
  return placedLike(uri === undefined ? { inlined } : { uri }, early);
}

function modernizeCommand(command: WrittenCommand): void {
  const { exec, apply, composite } = command;
  command.id = command.id.toLowerCase();
  if (composite?.commands) composite.commands = lowerCase(composite.commands);
  if (command['vscode-task']) command.vscodeTask = editorCommand(command['vscode-task']);
  if (command['vscode-launch']) command.vscodeLaunch = editorCommand(command['vscode-launch']);
  if (apply?.attributes) {
    const own = command.attributes ?? {};
    command.attributes = placedLike({ ...own, ...apply.attributes }, apply.attributes, own);
  }
  const preview = command.attributes?.previewUrl;
  if (exec && isRecord(preview) && typeof preview.port === 'number') {
    exec.previewUrl ??= { port: preview.port, ...(typeof preview.path === 'string' && { path: preview.path }) };
  }
  delete command['vscode-task'];
  delete command['vscode-launch'];
  delete apply?.attributes;
  delete exec?.runAsUser;
}

function modernizeProject(project: Project & { github?: GitSource }): void {
  if (project.github) project.git = project.github;
  delete project.github;
  // Some devfiles use a leading slash to mean the projects' folder.
  if (project.clonePath) project.clonePath = project.clonePath.replace(/^\/+/, '');
  // Schema 2.1 dropped `sparseCheckoutDirs`; DevWorkspaces read this attribute instead.
  const sparse = project.attributes?.sparseCheckout;
  if (typeof sparse === 'string') project.sparseCheckoutDirs ??= sparse.split(/\s+/).filter(Boolean);
  else if (isList(sparse)) project.sparseCheckoutDirs ??= sparse.map(String);
}

export function modernize(content: Partial<Devfile>): void {
  const { commands = [], events = {}, projects = [], starterProjects = [], dependentProjects = [] } = content;
  commands.forEach(modernizeCommand);
  [...projects, ...starterProjects, ...dependentProjects].forEach(modernizeProject);
  for (const [event, ids] of Object.entries(events)) events[event as keyof typeof events] = lowerCase(ids);
  for (const { image } of content.components ?? []) {
    if (image?.dockerfile?.location === undefined) continue;
    image.dockerfile.uri = image.dockerfile.location;
    delete image.dockerfile.location;
  }
}
