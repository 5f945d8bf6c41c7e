import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import { counted } from '../parts/words.js';
import { isEmpty, matcherFor, type Filter } from './filter.js';
import { textOf } from './selection.js';
import { indexOfId, type Line, type LogStore, type Origin } from './store.js';
import type { LogViewState } from './view-state.js';
import { Viewport } from './viewport.js';

const SOURCE_ORDER: Origin['source'][] = ['container', 'build', 'command', 'odo'];
const COPIED_MS = 2000;

function SearchBox({ view }: { view: LogViewState }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target === input.current) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);
  const filter = view.filter.value;
  return (
    <label class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        placeholder="Search"
        aria-label="Search the log"
        aria-keyshortcuts="/"
        value={filter.search ?? ''}
        onInput={({ currentTarget }) => view.show({ ...filter, search: currentTarget.value })}
      />
      <kbd aria-hidden="true">/</kbd>
    </label>
  );
}

function OriginChoice({ store, view }: { store: LogStore; view: LogViewState }): VNode {
  const filter = view.filter.value;
  const origins = SOURCE_ORDER.flatMap((source) => store.origins.value.filter((origin) => origin.source === source));
  return (
    <div class="choice" role="group" aria-label="Source">
      {[undefined, ...origins].map((origin) => (
        <button
          aria-pressed={origin === filter.origin && !filter.operationId}
          onClick={() => view.show({ ...filter, origin, operationId: undefined })}
        >
          {origin?.label ?? 'All'}
        </button>
      ))}
    </div>
  );
}

function CopyButton({ lines }: { lines: readonly Line[] }): VNode {
  const outcome = useSignal<string | undefined>(undefined);
  const copy = async (): Promise<void> => {
    outcome.value = await navigator.clipboard.writeText(textOf(lines)).then(
      () => 'Copied',
      () => 'The browser refused to copy',
    );
    setTimeout(() => (outcome.value = undefined), COPIED_MS);
  };
  return (
    <button class="quiet" aria-live="polite" title="Copy the lines that match" onClick={() => void copy()}>
      <Icon name="copy" />
      {outcome.value ?? 'Copy'}
    </button>
  );
}

/** In the panel itself, the memo's closure would keep the lines of that moment in memory. */
function useMatcher(filter: Filter): ReturnType<typeof matcherFor> {
  return useMemo(() => matcherFor(filter), [filter]);
}

/** One component's log, with its filters. */
export function LogPanel({ name, store, view }: { name: string; store: LogStore; view: LogViewState }): VNode {
  const wraps = useSignal(true);
  const [all, filter, isFollowing] = [store.lines.value, view.filter.value, view.following.value];
  const matching = useMatcher(filter);
  const lines = useMemo(() => matching(all), [matching, all]);
  const isFiltered = !isEmpty(filter);
  const lastSeenId = useRef(-1);
  if (isFollowing) lastSeenId.current = all.at(-1)?.id ?? -1;
  const unseen = lines.length - indexOfId(lines, lastSeenId.current + 1);
  const dropped = all[0]?.id ?? 0;

  return (
    <section class="log" aria-label="Log">
      <div class="log-bar">
        <OriginChoice store={store} view={view} />
        <select
          aria-label="Level"
          value={filter.level ?? ''}
          onChange={({ currentTarget }) =>
            view.show({ ...filter, level: (currentTarget.value || undefined) as Filter['level'] })
          }
        >
          <option value="">All levels</option>
          <option value="info">No debug lines</option>
          <option value="warning">Warnings and errors</option>
          <option value="error">Errors</option>
        </select>
        <SearchBox view={view} />
      </div>
      <Viewport
        lines={lines}
        label={`Log of ${name}`}
        search={filter.search}
        wraps={wraps.value}
        following={view.following}
        revealed={view.revealed.value}
        onReveal={isFiltered ? view.reveal : undefined}
      />
      {lines.length === 0 && <p class="log-empty">{isFiltered ? 'No line matches.' : 'Nothing is logged yet.'}</p>}
      <div class="log-bar log-foot">
        <span class="log-count">
          {isFiltered && `${lines.length.toLocaleString('en')} of `}
          {counted(all.length, 'line')}
          {dropped > 0 && ` (${dropped.toLocaleString('en')} older dropped)`}
          {filter.operationId && ', from one run'}
        </span>
        {isFiltered && (
          <button class="link" onClick={() => view.show({})}>
            Show all
          </button>
        )}
        <span class="log-tools">
          <button class="quiet" aria-pressed={wraps.value} onClick={() => (wraps.value = !wraps.value)}>
            <Icon name="wrap" />
            Wrap
          </button>
          <CopyButton lines={lines} />
          <button class={isFollowing ? 'quiet' : 'primary'} onClick={() => (view.following.value = !isFollowing)}>
            <Icon name={isFollowing ? 'pause' : 'follow'} />
            {isFollowing ? 'Pause' : 'Follow'}
            {!isFollowing && unseen > 0 && ` (${unseen.toLocaleString('en')} new)`}
          </button>
        </span>
      </div>
    </section>
  );
}
