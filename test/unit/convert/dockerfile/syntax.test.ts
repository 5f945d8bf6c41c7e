import { describe, expect, test } from 'vitest';
import { describeImage } from '../../../../src/convert/dockerfile/base-images.js';
import { expand } from '../../../../src/convert/dockerfile/expand.js';
import { convert, failureOf } from './support.js';

describe('the same Dockerfile', () => {
  const plain = 'FROM node\nWORKDIR /app\nCOPY . .\nRUN make all\nEXPOSE 3000\nCMD ["node", "app.js"]\n';
  const forms = {
    'with CRLF': plain.replaceAll('\n', '\r\n'),
    'in lower case, indented': plain.replace(/^[A-Z]+/gm, (keyword) => `  ${keyword.toLowerCase()}`),
    'with tabs': plain.replace(/^([A-Z]+) /gm, '$1\t'),
    'continued over comments and empty lines': plain.replace('make all', 'make \\  \n# why\n\nall'),
    'with a word split over two lines': plain.replace('WORKDIR /app', 'WORK\\\nDIR /a\\\npp'),
    'with another escape character': `# syntax=x\n#escape = \`\n${plain.replace('make all', 'make `\nall')}`,
    'with a directive that comes too late': `# about\n# escape=\`\n${plain.replace('make all', 'make \\\nall')}`,
    'with a here-document': plain.replace('make all', "<<-'END'\n\t# FROM here\n\tmake all\n\tEND"),
    'with a file from a here-document': plain.replace('COPY', 'COPY <<A <<B /etc/\nCMD no\nA\nB\nCOPY'),
    'with exec forms and flags': plain
      .replace('COPY . .', 'COPY --chown="a:b" --link [".", "./"]')
      .replace('make all', '["make", "all"]'),
    'with a relative WORKDIR': plain.replace('WORKDIR /app', 'WORKDIR /srv\nWORKDIR "../app/"'),
    'through ONBUILD': plain.replace('node\n', 'node AS base\n').replace('COPY . .', 'ONBUILD COPY . .\nFROM Base'),
    'with an unused stage that is broken': `FROM $NONE\n${plain}`,
  };
  test.each(Object.entries(forms))('%s', (_, text) => {
    const expected = { root: '/app', build: ['/app: make all'], run: '/app: exec node app.js', ports: [3000] };
    expect(convert(text)).toMatchObject({ ...expected, paths: [], problems: [] });
  });
});

test.each([
  ['$A/$B', 'a.b.c/'],
  ['${A}x "$A y" \'$A\' \\$A', 'a.b.cx a.b.c y $A $A'],
  ['${B:-d} ${E:-d} ${E-d} ${A:+e} ${E:+e} ${E+e}', 'd d  e  e'],
  ['${B:-${A}/"}"}', 'a.b.c/}'],
  ['${A#*.} ${A##*.} ${A%.*} ${A%%.*}', 'b.c c a.b a'],
  ['${A/./-} ${A//./-} ${A/?/$&}', 'a-b.c a-b-c $&.b.c'],
  ['"a\\b\\"" $ 5$', 'a\\b" $ 5$'],
])('%s expands to %s', (text, expected) => {
  const valueOf = (name) => ({ A: 'a.b.c', E: '' })[name];
  expect(expand(text, { escape: '\\', valueOf, position: { file: '', line: 1, column: 1 } })).toBe(expected);
});

test.each([
  ['an ARG above FROM is unset below it', 'ARG D=/a | FROM node | WORKDIR /x$D', {}, '/x'],
  ['unless it is declared again', 'ARG D=/a | FROM node | ARG D | WORKDIR /x$D', {}, '/x/a'],
  ['a given value wins over a default', 'FROM node | ARG D=/a | WORKDIR $D', { D: '/b' }, '/b'],
  ['but not without an ARG', 'FROM node | WORKDIR /x$D', { D: '/b' }, '/x'],
  ['ENV wins over ARG', 'FROM node | ENV D /e | ARG D=/a | WORKDIR $D', {}, '/e'],
  ['one ENV sees the earlier values', 'FROM node | ENV D=/a | ENV D=/b E=$D | WORKDIR $E$D', {}, '/a/b'],
  ['a stage inherits', 'FROM node AS a | ARG D=/a | ENV E=/e | WORKDIR /w | FROM a | WORKDIR .$D$E', {}, '/w/a/e'],
  [
    'an ARG picks the stage',
    'ARG S=a | FROM node AS a | WORKDIR /a | FROM node AS b | WORKDIR /b | FROM $S',
    { S: 'b' },
    '/b',
  ],
  ['a well-known image has variables', 'FROM golang | WORKDIR $GOPATH/src/x', {}, '/go/src/x'],
])('%s', (_, start, args, root) => {
  expect(convert(`${start} | COPY . . | CMD x`, 'app.js', { args }).root).toBe(root);
});

test.each([
  ['CMD ["a", "b c", "$D"]', {}, "exec a 'b c' '$D'"],
  ['CMD a "$B" 2>&1', {}, 'exec a "$B" 2>&1'],
  ['CMD a && b', {}, 'a && b'],
  ['CMD A=1 b', {}, 'A=1 b'],
  ["CMD ['a']", {}, "exec ['a']"],
  ['CMD ["sh", "-c", "a; b"]', {}, 'a; b'],
  ['SHELL ["bash", "-lc"] | CMD a', {}, 'exec bash -lc a'],
  ['ENTRYPOINT ["a"] | CMD ["b"]', {}, 'exec a b'],
  ['CMD ["b"] | ENTRYPOINT ["a"]', {}, 'exec a b'],
  ['ENTRYPOINT ["a"] | CMD b c', {}, "exec a /bin/sh -c 'b c'"],
  ['ENTRYPOINT a $X | CMD ["b"]', {}, 'exec a $X'],
  ['ENTRYPOINT a "$0" | CMD ["b"]', {}, 'exec /bin/sh -c \'a "$0"\' b'],
  ['CMD ["b"] | FROM first | ENTRYPOINT ["a"]', {}, 'exec a'],
  ['ENTRYPOINT ["a"] | FROM first | CMD ["b"]', {}, 'exec a b'],
  ['ENTRYPOINT ["a"] | FROM first | ENTRYPOINT [""] | CMD ["b"]', {}, 'exec b'],
  ['ENTRYPOINT ["/sbin/tini", "--"] | CMD ["b"]', {}, 'exec b'],
  ['CMD ["app.js"]', {}, 'exec node app.js'],
  ['ENTRYPOINT ["a"] | CMD ["b"]', { command: ['c'] }, 'exec a c'],
  ['ENTRYPOINT ["a"] | CMD ["b"]', { entrypoint: ['c'] }, 'exec c'],
])('%s with %j runs %s', (end, options, line) => {
  expect(convert(`FROM node AS first | WORKDIR /app | COPY . . | ${end}`, 'app.js', options).run).toBe(`/app: ${line}`);
});

describe('a base image that is not well known', () => {
  const config = { Entrypoint: ['/start'], Cmd: ['serve'], WorkingDir: '/srv/a', ExposedPorts: { '81/tcp': {} } };
  const baseImages = new Map([['team/base', describeImage(config)]]);

  test('gives its command, folder and ports', () => {
    const expected = { root: '/srv/a', run: '/srv/a: exec /start serve', ports: [81], problems: [] };
    expect(convert('FROM team/base | COPY . .', 'app.js', { baseImages })).toMatchObject(expected);
    expect(convert('FROM team/base | COPY . . | CMD ["b"]', 'app.js', { baseImages }).run).toMatch(/\/start b$/);
  });

  test('runs by itself if it could not be read', () => {
    expect(convert('FROM team/base | COPY . $HOME/app')).toMatchObject({
      container: { mountSources: false },
      run: undefined,
      rebuildOn: ['*', '!/devfile.yaml'],
      problems: [
        '1: Cannot tell what team/base starts, so each edit builds the image again.',
        '2: The Dockerfile does not set HOME, so it counts as empty.',
      ],
    });
  });
});

test('EXPOSE gives the endpoints', () => {
  const { container, problems } = convert(
    'FROM node | ARG P=80 | EXPOSE $P 80/tcp 53/UDP 7000-7001 9229 5432 | EXPOSE 9/sctp 1-999 | COPY . /a | CMD x',
  );
  expect(container.endpoints).toEqual([
    { name: 'http', targetPort: 80 },
    { name: 'udp-53', targetPort: 53, protocol: 'udp', exposure: 'internal' },
    { name: 'port-7000', targetPort: 7000 },
    { name: 'port-7001', targetPort: 7001 },
    { name: 'debug', targetPort: 9229, exposure: 'none' },
    { name: 'port-5432', targetPort: 5432, protocol: 'tcp', exposure: 'internal' },
  ]);
  expect(problems).toEqual([
    '4: EXPOSE 9/sctp is left out, because an endpoint is TCP or UDP.',
    '4: EXPOSE 1-999 is left out, because it is a large range.',
  ]);
});

test.each([
  ['CMD gunicorn -b :81 a:app', [81]],
  ['ENV PORT=82 | CMD a', [82]],
  ['CMD uvicorn a:app', [8000]],
  ['CMD java -agentlib:jdwp=address=*:5005 A', []],
])('with no EXPOSE, %s gives the ports %j', (end, ports) => {
  expect(convert(`FROM debian | COPY . /a | ${end}`).ports).toEqual(ports);
});

test.each([
  ['# nothing\n', '1:1 This file has no FROM line.'],
  ['services:\n  web: {}', '1:1 "services:" is not a Dockerfile instruction.'],
  ['FROM node\nRUN a\n  && b', '3:3 "&&" is not a Dockerfile instruction.'],
  ['RUN a | FROM node', '1:1 RUN comes before the first FROM.'],
  ['FROM node build', '1:1 Write this as FROM IMAGE, or FROM IMAGE AS NAME.'],
  ['ARG V | FROM node:$V', '2:1 The base image comes out as "node:", because a variable in it has no value.'],
  ['# escape=x\nFROM node', '1:10 The escape character must be \\ or `.'],
  ['FROM node | COPY a', '2:1 COPY needs a source and a destination.'],
  ['FROM node\nWORKDIR', '2:1 WORKDIR needs an argument.'],
  ['FROM node | ENV A=b c', '2:1 Each variable of ENV needs a name and a value.'],
  ['FROM node | ENV A="b', '2:1 The closing " is missing.'],
  ['FROM node | WORKDIR ${A:1}', '2:1 This ${…} is not a form that a Dockerfile allows.'],
  ['FROM node | WORKDIR ${A:?}', '2:1 The variable A needs a value.'],
  ['FROM node | CMD ["a", 1]', '2:1 The list of CMD may hold only strings.'],
  ['FROM node | RUN <<END\na', '2:1 This here-document has no end.'],
  [`FROM node | ENV A=x${' | ENV A=$A$A'.repeat(30)}`, '23:1 The variables expand to more than 1 MB.'],
  ['FROM scratch | COPY a /', '1:1 scratch has no shell (sh), which odo needs to sync files and run commands.'],
  ['FROM gcr.io/distroless/nodejs22 | COPY . /a | CMD ["/a/app.js"]', expect.stringMatching(/^1:1 .* has no shell/)],
  [
    'FROM golang | COPY . /s | RUN make | FROM scratch | COPY --from=0 /s/a /',
    expect.stringMatching(/^1:1 .* no name/),
  ],
])('%j is refused', (text, expected) => {
  expect(failureOf(text)).toEqual(expected);
});
