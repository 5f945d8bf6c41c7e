// Modules that the bundler generates: see rolldown.config.js.

/** The default export of every file under cli/commands/, flattened. */
declare module 'virtual:commands' {
  const commands: import('./cli/command.js').Command[];
  export default commands;
}

declare module 'virtual:release' {
  const release: { version: string; commit: string };
  export default release;
}

/** A file's text. */
declare module '*?text' {
  const text: string;
  export default text;
}

/** The text of every file under a folder, by its path in that folder. */
declare module '*?folder' {
  const files: Record<string, string>;
  export default files;
}
