import type { VNode } from 'preact';
import type { ComponentOverview, Condition } from '../../api/contract.js';
import { Icon } from './icon.js';
import { capitalised, counted } from './words.js';

export function Status({ of: { condition, status } }: { of: { condition: Condition; status: string } }): VNode {
  return (
    <span class="status" data-condition={condition}>
      <Icon name={condition} />
      {capitalised(status)}
    </span>
  );
}

/** A component's status, its restarts, and the modes that would surprise someone who had forgotten them. */
export function Badges({ component }: { component: ComponentOverview }): VNode {
  const { restarts, paused, debug } = component;
  return (
    <>
      <Status of={component} />
      {restarts > 0 && <span class="tag">{counted(restarts, 'restart')}</span>}
      {paused && (
        <span class="tag tag-warning">
          <Icon name="pause" />
          Syncing paused
        </span>
      )}
      {debug === 'on' && <span class="tag">Debugging</span>}
    </>
  );
}
