import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { homeFolder } from '../../base/home.js';
import { encodeText, readTextIfPresent } from '../../base/text.js';
import type { Context } from '../../base/context.js';
import { SYSTEM } from '../../base/system.js';

interface StartupFile {
  shell: string;
  path: string;
  line: string;
  /** Only odo uses this file, so uninstalling deletes it. */
  dedicated?: boolean;
}

const MARK = '# added by odo --complete';
/** Ours, and the line that odo 2 installed. */
const INSTALLED_LINE = new RegExp(`^(.* ${MARK}|complete (-o nospace )?-C \\S*odo odo)(\\r?\\n|$)`, 'gm');

function startupFiles(): StartupFile[] {
  const home = homeFolder();
  const config = process.env.XDG_CONFIG_HOME || join(home, '.config');
  const evaluate = (shell: string): string =>
    `if command -v odo >/dev/null; then eval "$(odo completion ${shell})"; fi`;
  const powershellFolder = SYSTEM.isWindows ? join(home, 'Documents', 'PowerShell') : join(config, 'powershell');
  return [
    {
      shell: 'bash',
      path: join(home, SYSTEM.bashStartupFile),
      line: evaluate('bash'),
    },
    { shell: 'zsh', path: join(process.env.ZDOTDIR || home, '.zshrc'), line: evaluate('zsh') },
    {
      shell: 'fish',
      path: join(config, 'fish', 'completions', 'odo.fish'),
      line: 'odo completion fish | source',
      dedicated: true,
    },
    {
      shell: 'pwsh',
      path: join(powershellFolder, 'Microsoft.PowerShell_profile.ps1'),
      line: 'if (Get-Command odo -ErrorAction Ignore) { odo completion powershell | Out-String | Invoke-Expression }',
    },
  ];
}

function isInUse({ shell, path, dedicated }: StartupFile): boolean {
  const loginShell = process.env.SHELL ? basename(process.env.SHELL) : SYSTEM.isWindows && 'pwsh';
  return shell === loginShell || existsSync(dedicated ? dirname(dirname(path)) : path);
}

async function mayEdit(context: Context, verb: string, files: StartupFile[], yes: boolean): Promise<boolean> {
  if (yes) return true;
  const question = `${verb} ${files.map(({ path }) => path).join(', ')}?`;
  if (context.prompter) return context.prompter.confirm(question, true);
  throw new UserError(`There is no terminal to ask on: ${question}`, { hint: 'Add --yes (-y) to go ahead.' });
}

function rewrite({ path, dedicated }: StartupFile, line?: string): void {
  const existing = readTextIfPresent(path);
  let text = existing?.text.replace(INSTALLED_LINE, '') ?? '';
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  if (line) text += `${text === '' || text.endsWith('\n') ? '' : newline}${line} ${MARK}${newline}`;
  if (dedicated && text === '') rmSync(path);
  else writeAtomically(path, existing ? encodeText(text, existing.encoding) : text);
}

/** Adds a line to the start-up file of each shell that the user has. Returns the files, or nothing if the user declined. */
export async function installCompletion(context: Context, yes: boolean): Promise<string[] | undefined> {
  const files = startupFiles().filter(isInUse);
  if (files.length === 0) {
    throw new UserError('No start-up file of bash, zsh, fish or PowerShell was found.', {
      hint: 'See `odo completion --help` for how to load completion by hand.',
    });
  }
  if (!(await mayEdit(context, 'Add completion to', files, yes))) return undefined;
  for (const file of files) rewrite(file, file.line);
  return files.map(({ path }) => path);
}

export async function uninstallCompletion(context: Context, yes: boolean): Promise<string[] | undefined> {
  const files = startupFiles().filter(({ path }) => readTextIfPresent(path)?.text.match(INSTALLED_LINE));
  if (files.length === 0) return [];
  if (!(await mayEdit(context, 'Remove completion from', files, yes))) return undefined;
  for (const file of files) rewrite(file);
  return files.map(({ path }) => path);
}
