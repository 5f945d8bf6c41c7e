import ignore from 'ignore';

/**
 * Tests files against a list in git's ignore syntax. The last pattern that names the file itself decides; if none
 * does, the file matches when one of its folders does. So, unlike in git, `!` can exclude a file of a listed folder.
 */
export function fileMatcher(patterns: readonly string[]): (path: string) => boolean {
  const options = { ignorecase: false, allowRelativePaths: true };
  const withFolders = ignore(options).add(patterns);
  const filesAlone = ignore(options).add([...patterns, '!*/']);
  return (path) => {
    const { ignored, unignored } = filesAlone.test(path);
    return ignored || (!unignored && withFolders.ignores(path));
  };
}
