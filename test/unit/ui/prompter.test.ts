import { getEventListeners } from 'node:events';
import { expect, test, vi } from 'vitest';
import { createPrompter } from '../../../src/ui/prompter.js';

const heard = vi.hoisted(() => vi.fn());

// Like Clack, it listens to the signal and never lets go.
vi.mock('@clack/prompts', () => ({
  isCancel: () => false,
  text({ signal }) {
    signal.addEventListener('abort', heard);
    return 'answer';
  },
}));

test('questions hear an interruption, but pile no listeners on its signal', async () => {
  const interruption = new AbortController();
  const prompter = createPrompter({ whilePaused: (work) => work() }, interruption.signal);

  for (let count = 0; count < 12; count++) expect(await prompter.text('Name?')).toBe('answer');

  expect(getEventListeners(interruption.signal, 'abort')).toEqual([]);
  interruption.abort();
  expect(heard).toHaveBeenCalledTimes(12);
});
