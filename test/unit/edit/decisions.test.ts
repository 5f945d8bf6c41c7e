import { describe, expect, test } from 'vitest';
import { changeKey } from '../../../src/edit/keys.js';
import { chooseUrlName, locatePort } from '../../../src/edit/url-request.js';
import { planVolume } from '../../../src/edit/volume-request.js';
import { component } from '../render/component.js';

describe('changing a key', () => {
  const list = 'Remove them all?';
  // An answer of undefined means that there is no terminal.
  test.each([
    ['a new value is set unasked', { value: '1', answer: false }, 'set', ['1'], 0],
    ['the same value is set unasked', { current: 1, value: '1', answer: false }, 'set', ['1'], 0],
    ['a terminal is asked before a value is replaced', { current: 1, value: '2', answer: true }, 'set', ['2'], 1],
    ['a no changes nothing', { current: 1, value: '2', answer: false }, 'declined', [], 1],
    ['--force does not ask', { current: 1, value: '2', force: true, answer: false }, 'set', ['2'], 0],
    ['a script is not asked', { current: 1 }, 'unset', [undefined], 0],
    ['--force unsets an unset key without writing', { force: true }, 'unset', [], 0],
    ['a list is added to unasked', { list, current: '80', value: '81', answer: false }, 'added', ['81'], 0],
    ['emptying a list can be declined', { list, current: '80', answer: false }, 'declined', [], 1],
  ])('%s', async (_, given, action, written, questions) => {
    const seen = { written: [], questions: 0 };
    const confirm = async () => (seen.questions++, given.answer);
    const context = { prompter: given.answer === undefined ? undefined : { confirm } };
    const key = {
      name: 'Key',
      removalQuestion: given.list,
      get: () => given.current,
      set: (text) => seen.written.push(text),
    };
    expect((await changeKey(context, key, given)).action).toBe(action);
    expect(seen).toEqual({ written, questions });
  });

  test.each([
    ['unsetting an unset key', {}, 'Key is not set'],
    ['emptying a list in a script', { removalQuestion: list, get: () => '80' }, list],
  ])('%s fails', async (_, key, message) => {
    await expect(changeKey({}, { name: 'Key', get: () => undefined, ...key }, {})).rejects.toThrow(message);
  });
});

describe('a new URL', () => {
  const endpoints = [
    { name: 'http', targetPort: 3000 },
    { name: 'debug', targetPort: 5858 },
  ];
  const web = component({ container: { endpoints }, settings: { Url: [{ Name: 'http' }] } });

  test.each([
    [{}, 3000, 'http'],
    [{ name: 'debug' }, 5858, 'debug'],
    [{ port: 81 }, 81, undefined],
  ])('for %j is on port %d', (request, port, endpoint) => {
    const found = locatePort(web, request);
    expect([found.port, found.endpoint?.name]).toEqual([port, endpoint]);
  });

  test.each([
    [{ name: 'shop' }, 3000, 'http', 'shop'],
    [{}, 81, 'admin', 'admin'],
    [{}, 81, undefined, 'web-81'],
    [{ force: true }, 3000, undefined, 'http'],
  ])('for %j on port %d, with the suggestion %s, is named %s', (request, port, suggested, name) => {
    expect(chooseUrlName(web, request, port, suggested)).toBe(name);
  });

  test('does not replace another without --force', () => {
    expect(() => chooseUrlName(web, {}, 3000)).toThrow('has a URL "http" already');
  });
});

describe('a new volume', () => {
  const web = component({
    container: { volumeMounts: [{ name: 'cache', path: '/cache' }] },
    components: [
      { name: 'tools', container: { image: 'sh' } },
      { name: 'cache', volume: { size: '5Gi' } },
    ],
  });

  test.each([
    [{ name: 'data' }, { path: '/data', size: '1Gi', containers: ['runtime', 'tools'], isShared: false }],
    [
      { name: 'data', path: 'a/../b/', container: 'tools' },
      { path: '/b', containers: ['tools'] },
    ],
    [
      { name: 'cache', container: 'tools' },
      { size: '5Gi', isShared: true },
    ],
    [{}, { name: expect.stringMatching(/^web-[a-z]{4}$/) }],
  ])('for %j', (request, volume) => expect(planVolume(web, request)).toMatchObject(volume));

  test.each([
    [{ name: 'cache' }, 'has a component "cache" already'],
    [{ name: 'cache', container: 'tools', size: '2Gi' }, 'has a component "cache" already'],
    [{ name: 'data', path: '/cache' }, 'mounts the volume "cache"'],
    [{ name: 'data', path: '/' }, 'cannot be mounted'],
    [{ name: 'data', size: '0' }, 'is not a size'],
  ])('is refused for %j', (request, message) => expect(() => planVolume(web, request)).toThrow(message));
});
