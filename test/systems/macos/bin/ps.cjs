#!/run/linux/node
// Apple's ps, as far as odo uses it. See ps/print.c of adv_cmds, and sysctl_procargsx in XNU's bsd/kern/kern_sysctl.c.
const fs = require('node:fs');
const { parseArgs } = require('node:util');

const PROC = '/run/linux/proc';
const flag = (short) => ({ type: 'boolean', short });
const text = (short) => ({ type: 'string', short, multiple: true });
const options = { A: flag('A'), a: flag('a'), x: flag('x'), E: flag('E'), w: flag('w'), o: text('o'), p: text('p') };
const { values } = parseArgs({ options });

/** As strvis in the C locale, with VIS_TAB, VIS_NL and VIS_NOSLASH. */
function visible(bytes) {
  const control = (code) => `^${String.fromCharCode(code ^ 0x40)}`;
  return bytes.replace(/[^ -~]/g, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x80) return '\t\n'.includes(character) ? `\\${code.toString(8).padStart(3, '0')}` : control(code);
    return code < 0xa0 || code === 0xff ? `M${control(code & 0x7f)}` : `M-${String.fromCharCode(code & 0x7f)}`;
  });
}

function describe(pid) {
  const read = (file) => fs.readFileSync(`${PROC}/${pid}/${file}`, 'latin1');
  const [state, ppid, pgid, , , tpgid] = read('stat').split(') ').at(-1).split(' ');
  // The kernel gives out no variables of the system's own programs.
  const showsVariables = () =>
    values.E && !/^(\/usr|\/run\/linux)\/s?bin\//.test(fs.readlinkSync(`${PROC}/${pid}/exe`));
  const command = () => read('cmdline') + (showsVariables() ? read('environ') : '');
  const columns = { pid, ppid, pgid, tpgid: Math.max(0, tpgid), state, stat: state };
  const column = (name) =>
    columns[name] ?? (state === 'Z' ? '<defunct>' : visible(command().replaceAll('\0', ' ').trimEnd()));
  return names.map((name) => String(column(name)).padStart(5)).join(' ');
}

const names = values.o.flatMap((list) => list.split(',')).map((name) => name.replace(/=$/, ''));
const unknown = names.find((name) => !/^(pid|ppid|pgid|tpgid|state?|command)$/.test(name));
if (unknown) throw new Error(`This stand-in has no column ${unknown}.`);

const rows = (values.p ?? fs.readdirSync(PROC).filter(Number)).flatMap((pid) => {
  try {
    return [`${describe(pid)}\n`];
  } catch {
    return [];
  }
});
process.stdout.write(rows.join(''));
process.exitCode = rows.length > 0 ? 0 : 1;
