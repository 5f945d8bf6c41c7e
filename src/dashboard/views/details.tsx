import type { ComponentChildren, VNode } from 'preact';
import type { ComponentOverview, Need, OperationRequest } from '../../api/contract.js';
import { Icon } from '../parts/icon.js';
import { SaveChart, SaveSummary } from '../parts/saves.js';
import { Status } from '../parts/status.js';
import { addressOf } from '../route.js';
import type { Controls } from './controls.js';

const LISTED_SAVES = 3;

interface Props {
  component: ComponentOverview;
  all: ComponentOverview[];
  controls: Controls;
}

/** Nothing, if it has no items. */
function Group({ title, items, children }: { title: string; items: VNode[]; children?: ComponentChildren }): VNode {
  if (items.length === 0) return <></>;
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {children}
      <ul>{items}</ul>
    </section>
  );
}

export function Details({ component, all, controls }: Props): VNode {
  const { saves, services, needs, neededBy, commands, folder, place, containers } = component;
  const neighbour = ({ kind, name }: Pick<Need, 'kind' | 'name'>, note?: string): VNode => {
    const other = (kind === 'component' ? all : services).find((each) => each.name === name);
    return (
      <li>
        <span>
          {other && kind === 'component' ? <a href={addressOf(name)}>{name}</a> : name}{' '}
          <span class="muted">{other && 'type' in other ? other.type : note}</span>
        </span>
        {other ? <Status of={other} /> : <span class="muted">Not in this session</span>}
      </li>
    );
  };
  const commandButton = (id: string, request: OperationRequest): VNode => {
    const [icon, verb] = request.kind === 'restart' ? (['restart', 'Restart'] as const) : (['run', 'Run'] as const);
    return (
      <button
        class="quiet"
        aria-label={`${verb} ${id}`}
        disabled={!controls.canAct(component)}
        onClick={() => controls.start(request)}
      >
        <Icon name={icon} />
        {verb}
      </button>
    );
  };
  const unneeded = services.filter(({ name }) => !needs.some((need) => need.kind === 'service' && need.name === name));

  return (
    <aside class="details" aria-label="Details" tabIndex={0}>
      <Group
        title="Saves"
        items={saves
          .slice(-LISTED_SAVES)
          .reverse()
          .map((save) => (
            <li key={save.id}>
              <SaveSummary save={save} />
            </li>
          ))}
      >
        <SaveChart saves={saves} bars={28} />
      </Group>
      <Group title="Needs" items={needs.map((need) => neighbour(need, need.isLinked ? 'linked' : 'starts first'))} />
      <Group title="Needed by" items={neededBy.map((name) => neighbour({ kind: 'component', name }))} />
      <Group title="Services" items={unneeded.map(({ name }) => neighbour({ kind: 'service', name }))} />
      <Group
        title="Commands"
        items={commands.map(({ id, label, group, startedBy }) => (
          <li key={id}>
            <span>
              {id} <span class="muted">{label ?? (group !== id && group)}</span>
            </span>
            {commandButton(id, startedBy ?? { kind: 'run', command: id })}
          </li>
        ))}
      />
      <dl>
        <dt>Folder</dt>
        <dd>{folder}</dd>
        {place && <dt>Place</dt>}
        {place && <dd>{place}</dd>}
        <dt>Containers</dt>
        <dd>{containers.join(', ')}</dd>
      </dl>
    </aside>
  );
}
