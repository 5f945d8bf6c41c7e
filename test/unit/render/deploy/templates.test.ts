import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { imageNameFault } from '../../../../src/base/image-name.js';
import { retargetImages, stampImageIds } from '../../../../src/render/deploy/images.js';
import { toTemplate } from '../../../../src/render/deploy/placeholders.js';
import { runs } from '../../../support/fuzz.js';

function fill(text, values) {
  const template = toTemplate(text, ({ name }) => values[name]);
  return template.fill(parse(template.text));
}

describe('placeholders', () => {
  test('any text stays that text, however the manifest quotes it', () => {
    const texts = fc.string({ unit: 'binary' }).filter((text) => !/^(\d+|true|false)$/.test(text));
    fc.assert(
      fc.property(texts, (text) => {
        const { value } = fill('plain: {{.AB}}\ndouble: "x {{ AB }}"\nsingle: \'{{.AB}}\'\nflow: [{{.AB}}]\n', {
          AB: text,
        });
        expect(value).toEqual({ plain: text, double: `x ${text}`, single: text, flow: [text] });
      }),
      runs(100),
    );
  });

  test('an integer is a number unless quoted, and a name that looks like one is not', () => {
    const values = { PORT: '80', NAME: '1e3', ZERO: '007' };
    const { value } = fill('a: {{.PORT}}\nb: "{{.PORT}}"\nc: {{.NAME}}\nd: {{.ZERO}}\n', values);
    expect(value).toEqual({ a: 80, b: '80', c: '1e3', d: '007' });
  });

  test("those without a value are reported, but not comments or other programs' templates", () => {
    const text = '# {{.GONE}}\nimage: {{tag}}\nargs: ["{{.Name}}"]\ndata:\n  a: "{{job}}"\n  b: {{.HOST}}\n';
    const { value, unresolved } = fill(text, {});
    expect(unresolved).toMatchObject([
      { name: 'tag', line: 2, column: 8 },
      { name: 'HOST', line: 6, column: 6 },
    ]);
    expect(value).toMatchObject({ args: ['{{.Name}}'], data: { a: '{{job}}' } });
  });
});

describe('images', () => {
  const relative = { declared: 'web', destination: 'r.test/t/shop-web:latest', digest: 'sha256:1' };
  const pinned = 'r.test/t/shop-web:latest@sha256:1';

  test.each([
    [{ image: 'web' }, { image: pinned }],
    [{ applicationImage: 'quay.io/x/web:2' }, { applicationImage: pinned }],
    [{ args: ['r.test/t/shop-web'] }, { args: [pinned] }],
    [{ image: { repository: 'web', tag: '' } }, { image: { repository: 'r.test/t/shop-web', tag: 'latest@sha256:1' } }],
    [
      { image: { registry: 'docker.io', repository: 'x/web' } },
      { image: { registry: 'r.test', repository: 't/shop-web', tag: 'latest@sha256:1' } },
    ],
  ])('%j names the built image', (document, expected) => {
    expect(retargetImages(document, [relative])).toEqual(expected);
  });

  test.each([{ name: 'web' }, { image: 'webapp' }, { path: '/web' }, { metadata: { labels: { image: 'web' } } }])(
    '%j does not',
    (document) => expect(retargetImages(document, [relative])).toEqual(document),
  );

  test('a name with a registry selects nothing else', () => {
    const target = { declared: 'r.test/web:1', destination: 'r.test/web:1', digest: 'sha256:1' };
    const others = [{ image: 'r.test/web:2' }, { image: 'web:1' }];
    expect(retargetImages(others, [target])).toEqual(others);
  });

  test('an image that was not pushed changes the pod by its id', () => {
    const pod = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'p' }, spec: { containers: [{ image: 'web' }] } };
    const targets = ['web', 'other'].map((name) => ({ destination: name, id: `id-${name}` }));
    expect(stampImageIds(pod, targets).metadata.annotations).toEqual({ 'odo.dev/image-ids': 'id-web' });
  });

  test.each(['web', 'localhost/web', 'r.test:5000/a/b__c:V1.0', '[::1]:5000/web'])('%s is a name', (name) => {
    expect(imageNameFault(name)).toBeUndefined();
  });

  test.each(['', 'Web', '-web', 'a//b', 'web:', 'web:-1', 'a b', 'https://r.test/web', 'web@1', 'r.test/', 'web\n'])(
    '%j is not a name',
    (name) => expect(imageNameFault(name)).toBeDefined(),
  );
});
