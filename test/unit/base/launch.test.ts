import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { findProgram, MissingProgramError, prepareLaunch } from '../../../src/base/launch.js';
import { runProgram } from '../../../src/base/program.js';

describe('on this machine', () => {
  let folder: string;
  beforeEach(() => {
    folder = fs.mkdtempSync(join(tmpdir(), 'odo-launch-'));
    fs.writeFileSync(join(folder, 'tool'), '#!/bin/sh\necho ran\n', { mode: 0o755 });
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    fs.rmSync(folder, { recursive: true });
  });

  test('a program is found through an absolute PATH entry, or by its path', async () => {
    expect((await runProgram(['./tool'], { cwd: folder })).stdout).toBe('ran\n');
    vi.stubEnv('PATH', `/absent:${folder}`);
    expect((await runProgram(['tool'])).stdout).toBe('ran\n');
  });

  test('an empty or relative PATH entry supplies no program', async () => {
    vi.stubEnv('PATH', `:.:${relative('.', folder)}:/absent`);
    await expect(runProgram(['tool'], { cwd: folder })).rejects.toBeInstanceOf(MissingProgramError);
  });

  test("the program's own environment does not choose it", async () => {
    await expect(runProgram(['tool'], { env: { PATH: folder } })).rejects.toBeInstanceOf(MissingProgramError);
  });
});

describe('on Windows', () => {
  const windows = (PATH: string, ...files: string[]) => ({
    windows: true,
    env: { PATH, PATHEXT: '.COM;.EXE;.BAT;.CMD;.JS', SystemRoot: 'D:\\Windows' },
    isProgram: (path: string) => files.includes(path),
  });

  test('the current folder is never searched', () => {
    const planted = ['git.exe', '.\\git.exe', 'bin\\git.exe', '\\bin\\git.exe', 'C:bin\\git.exe'];
    const host = windows(';.;bin;\\bin;C:bin;"";', ...planted);
    expect(() => prepareLaunch(['git'], {}, host)).toThrow(MissingProgramError);
  });

  test.each([
    ['C:\\a;C:\\b', ['C:\\b\\az.exe', 'C:\\a\\az.cmd'], 'C:\\a\\az.cmd'],
    ['C:\\a', ['C:\\a\\az.cmd', 'C:\\a\\az.exe'], 'C:\\a\\az.exe'],
    ['C:\\a', ['C:\\a\\az', 'C:\\a\\az.js'], undefined],
    ['"C:\\a;b";C:\\c', ['C:\\a;b\\az.exe'], 'C:\\a;b\\az.exe'],
    ['\\\\server\\share', ['\\\\server\\share\\az.exe'], '\\\\server\\share\\az.exe'],
  ])('PATH %s with %j gives %s', (path, files, expected) => {
    expect(findProgram('az', undefined, windows(path, ...files))).toBe(expected);
  });

  test('an executable is started directly', () => {
    const launch = prepareLaunch(['git', 'a&b'], {}, windows('C:\\a', 'C:\\a\\git.exe'));
    expect(launch).toEqual({ file: 'C:\\a\\git.exe', args: ['a&b'], options: { env: {} } });
  });

  test.each([
    ['get-token', 'get-token'],
    ['', '""'],
    ['a b&c|d^e!f', '"a b&c|d^e!f"'],
    ['a=b,c', '"a=b,c"'],
    ['"&echo', '"""&echo"'],
    ['a\\"b', '"a\\\\""b"'],
    ['C:\\a b\\', '"C:\\a b\\\\"'],
    ['%PATH%', '"%%cd:~,%PATH%%cd:~,%"'],
  ])('a batch file gets %j as text', (argument, quoted) => {
    expect(prepareLaunch(['C:\\my tools\\az', argument], {}, windows('', 'C:\\my tools\\az.cmd'))).toEqual({
      file: 'D:\\Windows\\System32\\cmd.exe',
      args: ['/d', '/e:on', '/v:off', '/s', '/c', `""C:\\my tools\\az.cmd" ${quoted}"`],
      options: { env: { NoDefaultCurrentDirectoryInExePath: '1' }, windowsVerbatimArguments: true },
    });
  });

  test('a line break cannot be given to a batch file', () => {
    expect(() => prepareLaunch(['az', 'a\nb'], {}, windows('C:\\a', 'C:\\a\\az.cmd'))).toThrow('line break');
  });
});
