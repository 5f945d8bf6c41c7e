import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../../src/base/errors.js';
import { stringifyJson } from '../../../src/base/json.js';
import { appendToJsonc, parseJsonc } from '../../../src/base/jsonc.js';
import { editYamlBytes } from '../../../src/base/yaml-edit.js';
import { parseYaml, toYaml } from '../../../src/base/yaml.js';
import { Channel } from '../../../src/remote/channel.js';
import { fillTemplate } from '../../../src/services/render/go-template.js';
import { evaluatePath } from '../../../src/services/render/json-path.js';
import { printable, programOutput } from '../../../src/ui/control-characters.js';
import { runs } from '../../support/fuzz.js';

const soup = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 16, size: 'max' });
const awkward = soup(...'ay01_.-:#"\'\\ \t\n\r\0\x1b\x7f\x85\x9b\xa0\u2028\u202e\ufeff\ufffe😀', '---', '...', '<<');

/** The result, or undefined after a clear refusal. */
function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

describe('YAML', () => {
  test('any key and value is written so that it reads back, with nothing that a terminal acts on', () => {
    const property = fc.property(awkward, awkward, (key, value) => {
      const text = toYaml({ [key]: [value] });
      expect(printable(text)).toBe(text);
      expect(parseYaml(text, 'f', { asKubectl: true }).value).toEqual({ [key]: [value] });
    });
    fc.assert(property, runs(2000));
  });

  test('an edit of any text either has its effect alone or is refused', () => {
    const text = soup(
      'a: ',
      'b: ',
      '- ',
      '\n',
      '\n  ',
      ' ',
      'x',
      '[',
      ']',
      '{',
      '}',
      ',',
      ' # c',
      '|',
      '&r ',
      '*r',
      '"q"',
      '? ',
      '!!str ',
    );
    const property = fc.property(text, awkward, (start, value) => {
      const written = `a: ${start}`;
      const before = unlessRefused(() => parseYaml(written, 'f').value);
      if (!before) return;
      for (const key of ['a', 'z']) {
        const after = unlessRefused(() =>
          editYamlBytes(Buffer.from(written), 'f', (editor) => editor.set([key], value)),
        );
        if (after) expect(parseYaml(after.toString(), 'f').value).toEqual({ ...before, [key]: value });
      }
    });
    fc.assert(property, runs(2000));
  });
});

describe('JSON', () => {
  test('large integers keep their digits beside any text', () => {
    const property = fc.property(fc.bigInt(), awkward, (integer, text) => {
      expect(stringifyJson([integer, text])).toBe(`[${integer},${JSON.stringify(text)}]`);
    });
    fc.assert(property, runs(200));
  });

  test('an item is appended to a list among any comments', () => {
    const gap = soup(' ', '\n', '\r\n', '/* ] , */', '// ], "\n');
    const property = fc.property(gap, gap, gap, fc.constantFrom('', '1', '1,'), (one, two, three, items) => {
      const text = appendToJsonc(`{${one}"list": [${two}${items}${three}]${one}}`, 'list', { a: 2 });
      expect(parseJsonc(text, 'f')).toEqual({ list: [...(items ? [1] : []), { a: 2 }] });
    });
    fc.assert(property, runs(500));
  });
});

describe('templates and paths', () => {
  const data = { a: { b: [1, { c: 'x' }], 'd.e': '\ud800' }, n: null, big: 2n ** 60n };

  test('any Go template gives text or a clear refusal', () => {
    const action = soup(
      ' ',
      '.a',
      '.b',
      '.n',
      '.big',
      '.',
      '(',
      ')',
      '|',
      '"',
      '`',
      '\\',
      '-',
      '1',
      ' index ',
      ' json ',
      ' urlquery ',
      ' title ',
      '"d.e"',
      '(index .a "d.e")',
      '{{',
      '}}',
      '.constructor',
    );
    const property = fc.property(action, (text) => {
      expect(unlessRefused(() => fillTemplate(`{{${text}}}`, data, 'It')) ?? '').toBeTypeOf('string');
    });
    fc.assert(property, { ...runs(3000), examples: [['urlquery (index .a "d.e")'], ['('.repeat(20_000)]] });
  });

  test('a template that doubles is refused', () => {
    expect(() => fillTemplate(`{{ .a ${'| json '.repeat(60)}}}`, data, 'It')).toThrow('expands to more than 10 MiB');
  });

  test('any JSONPath gives values of the data or a clear refusal', () => {
    const path = soup(
      '.a',
      '.b',
      '.c',
      '.*',
      '[*]',
      '[',
      ']',
      '[?(',
      ')]',
      '@',
      '==',
      '!=',
      "'",
      '"',
      '\\',
      '-1',
      '0',
      '$',
      ' ',
      '{',
      '}',
      '.constructor',
      '.big',
    );
    const property = fc.property(path, (text) => {
      for (const value of unlessRefused(() => evaluatePath(data, `{${text}}`)) ?? [])
        expect(value).not.toBeTypeOf('function');
    });
    fc.assert(property, runs(3000));
  });
});

test("a program's output reaches the terminal with no sequence but colours", () => {
  const output = soup(...'\x1b\x1b[];0m2JH\x07\r\n\b\x9b\u202ea\\', '\x1b[31m');
  const property = fc.property(output, (text) => {
    // eslint-disable-next-line no-control-regex
    expect(printable(programOutput(text)).replace(/\x1b\[[\d;]*m|\n/g, '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
  fc.assert(property, runs(2000));
});

describe("the channel's answers", () => {
  async function openChannel() {
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    let mark;
    const exec = async (_, argv) => {
      mark = argv[4];
      stdout.write(`7\n${mark} 0\n`);
      stderr.write(`${mark} 0\n`);
      return { stdin: new PassThrough().resume(), stdout, stderr, exited: new Promise(() => {}), close() {} };
    };
    const [channel] = await Channel.open({ exec }, { container: 'runtime' });
    return { channel, stdout, stderr, mark };
  }

  test('each request gets its own lines, however the two streams are cut and interleaved', async () => {
    const lines = fc.array(soup('a', 'é', '😀', ' ', ' 0', 'odo-0123456789abcdef'), { maxLength: 3 });
    const answers = fc.array(fc.record({ stdout: lines, stderr: lines, unended: fc.boolean() }), {
      minLength: 1,
      maxLength: 4,
    });
    const cuts = fc.infiniteStream(fc.tuple(fc.constantFrom('stdout', 'stderr'), fc.integer({ min: 1, max: 40 })));
    const property = fc.asyncProperty(answers, fc.nat(255), cuts, async (wanted, lastStatus, pieces) => {
      const far = await openChannel();
      const expected = wanted.map(({ stdout, stderr, unended }, index) => ({
        stdout: unended ? [...stdout, 'no line end'] : stdout,
        stderr,
        status: index === wanted.length - 1 ? lastStatus : 0,
      }));
      const textOf = (name) =>
        expected.map(
          (reply) =>
            `${reply[name]
              .map((line) => `${line}\n`)
              .join('')
              .replace('end\n', 'end')}${far.mark} ${reply.status}\n`,
        );
      const left = { stdout: Buffer.from(textOf('stdout').join('')), stderr: Buffer.from(textOf('stderr').join('')) };
      const replies = [];
      const sent = far.channel.send(wanted.map(() => ({ script: ':', onEnd: (reply) => replies.push(reply) })));
      await new Promise(setImmediate);
      for (const [name, length] of pieces) {
        far[name].write(left[name].subarray(0, length));
        left[name] = left[name].subarray(length);
        if (left.stdout.length + left.stderr.length === 0) break;
      }
      await sent;
      expect(replies).toEqual(expected);
    });
    await fc.assert(property, runs(300));
  });

  test.for(['stdout', 'stderr'])('an endless answer on %s ends the request', async (name) => {
    const far = await openChannel();
    const reply = far.channel.run(':').catch((error) => error.message);
    await new Promise(setImmediate);
    far.stdout.write(name === 'stdout' ? `${far.mark} 0\n` : '');
    while (far.channel.isOpen) await new Promise((resolve) => far[name].write('y\n'.repeat(30_000), resolve));
    expect(await reply).toBe('Container "runtime" answered with more than 64 MiB.');
  });
});
