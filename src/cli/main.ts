import commands from 'virtual:commands';
import { releaseClosedTerminal } from '../ui/closed-terminal.js';
import { stderr, stdout } from '../ui/output.js';
import { buildTree, resolveCommand } from './tree.js';

/** Each way out loads only its own code: help and completion must not pay for the parser or the reporters. */
async function main(argv: string[]): Promise<number | void> {
  const root = buildTree(commands);
  if (process.env.COMP_LINE || argv[0] === '__complete' || argv[0] === '__completeNoDesc') {
    return (await import('./completion/answer.js')).answerCompletion(root, argv);
  }
  const { node, words } = resolveCommand(root, argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv);
  if (argv.length === 0 || (words.length === 1 && (words[0] === '--help' || words[0] === '-h'))) {
    return (await import('./show-help.js')).showHelp(node, false);
  }
  if (node === root && !words[0]?.startsWith('-')) {
    const exitCode = await (await import('./plugins.js')).runPlugin(words);
    if (exitCode !== undefined) return exitCode;
  }
  return (await import('./dispatch.js')).dispatch(node, words);
}

process.once('exit', releaseClosedTerminal);

void main(process.argv.slice(2)).then(async (exitCode) => {
  await stdout.flush();
  await stderr.flush();
  process.exit(exitCode ?? 0);
});
