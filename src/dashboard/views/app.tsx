import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { ComponentOverview } from '../../api/contract.js';
import { Icon } from '../parts/icon.js';
import { addressOf, OVERVIEW_ADDRESS, route } from '../route.js';
import type { Session } from '../session/session.js';
import { ComponentView } from './component.js';
import { EmptyPage, Notice } from './notice.js';
import { headline, OverviewView } from './overview.js';

function Tabs({ components, current }: { components: ComponentOverview[]; current?: ComponentOverview }): VNode {
  // By name, so that a tab does not move from under the pointer when something breaks.
  const byName = components.toSorted((a, b) => a.name.localeCompare(b.name));
  return (
    <nav aria-label="Components">
      <a href={OVERVIEW_ADDRESS} aria-current={!current && 'page'}>
        Overview
      </a>
      {byName.map(({ name, condition, status }) => (
        <a key={name} href={addressOf(name)} aria-current={name === current?.name && 'page'} title={status}>
          <Icon name={condition} label={`${status}:`} />
          {name}
        </a>
      ))}
    </nav>
  );
}

/** A link in a view goes away with that view, and would leave the keyboard at the start of the page. */
function useFocusOnNewView(address: string): void {
  const shown = useRef(address);
  useLayoutEffect(() => {
    if (shown.current !== address && document.activeElement === document.body) document.querySelector('h1')?.focus();
    shown.current = address;
  }, [address]);
}

export function App({ session }: { session: Session }): VNode {
  const [state, overview] = [session.state.value, session.overview.value];
  const components = overview?.components ?? [];
  const [only] = components.length === 1 ? components : [];
  const current = only ?? components.find(({ name }) => addressOf(name) === route.value);
  const summary = only ? `${only.name}: ${only.status}` : headline(components);
  const title = state === 'live' ? summary : state === 'ended' ? 'Ended' : 'Not connected';
  useEffect(() => void (document.title = `${title} · odo`), [title]);
  useFocusOnNewView(route.value);

  if (!overview) return <EmptyPage state={state === 'live' ? 'connecting' : state} />;
  const places = new Set(components.flatMap(({ place }) => place ?? []));
  return (
    <div class="app" data-state={state}>
      <header>
        <span class="brand">odo</span>
        {!only && <Tabs components={components} current={current} />}
        <span class="place">
          odo {overview.command}
          {places.size === 1 && ` · ${[...places][0]}`}
        </span>
        <p class="for-screen-readers" aria-live="polite">
          {summary}
        </p>
      </header>
      <div role="alert">{state !== 'live' && <Notice state={state} />}</div>
      <main>
        {current ? (
          <ComponentView key={current.name} session={session} component={current} all={components} />
        ) : (
          <OverviewView components={components} />
        )}
      </main>
    </div>
  );
}
