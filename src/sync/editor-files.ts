import { lstatSync } from 'node:fs';

const TEMPORARY_NAME = new RegExp(
  [
    // Swap files of Vim and nano. Other endings than .swp need the leading dot, as .swf and .swc are formats.
    /\.swp$|^\.(.*\.)?sw[a-px]$/,
    // Backups of Vim, Emacs, gedit and JetBrains' editors.
    /.~$/,
    // Emacs's locks and auto-saves.
    /^\.#|^#.+#$/,
    // JetBrains' safe write.
    /___jb_(tmp|old|bak)___$/,
    // Kate, GNOME's editors, Sublime Text, VS Code, and editors in Chromium.
    /\.kate-swp$|^\.goutputstream-|^\.subl\w+\.tmp$|\.vsctmp$|\.crswap$/,
    // The locks of LibreOffice and Microsoft Office.
    /^\.~lock\..*#$|^~\$.*\.(doc|xls|ppt)[xm]?$/,
  ]
    .map(({ source }) => source)
    .join('|'),
  's',
);

/** Vim creates and deletes an empty file of this name to see whether it may write to a folder. */
const VIM_PROBE = '4913';

/** Whether a file is an editor's swap, lock or backup file. */
export function isEditorFile(folder: string, name: string): boolean {
  if (name !== VIM_PROBE) return TEMPORARY_NAME.test(name);
  // Numbered data files have this name too.
  try {
    return lstatSync(`${folder}/${name}`).size === 0;
  } catch {
    return true;
  }
}
