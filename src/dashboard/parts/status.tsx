import type { VNode } from 'preact';
import type { ComponentOverview, Condition } from '../../api/contract.js';
import { Icon } from './icon.js';
import { capitalised } from './words.js';

export function Status({ of: { condition, status } }: { of: { condition: Condition; status: string } }): VNode {
  return (
    <span class="status" data-condition={condition}>
      <Icon name={condition} />
      {capitalised(status)}
    </span>
  );
}

/** The modes that would surprise someone who had forgotten them. */
export function Modes({ component: { paused, debug } }: { component: ComponentOverview }): VNode {
  return (
    <>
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
