import commands from 'virtual:commands';
import { stderr, stdout } from '../ui/output.js';
import { showHelp } from './show-help.js';
import { buildTree, resolveCommand } from './tree.js';

async function main(argv: string[]): Promise<number> {
  const root = buildTree(commands);
  const { node, words } = resolveCommand(root, argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv);
  if (argv.length === 0 || (words.length === 1 && (words[0] === '--help' || words[0] === '-h'))) {
    showHelp(node, false);
    return 0;
  }
  const { dispatch } = await import('./dispatch.js');
  return dispatch(node, words);
}

void main(process.argv.slice(2)).then(async (exitCode) => {
  await Promise.all([stdout.flush(), stderr.flush()]);
  process.exit(exitCode);
});
