import type { ComponentChildren, VNode } from 'preact';
import type { Endpoint } from '../../api/contract.js';
import { isWebAddress } from '../log/pieces.js';
import { Icon } from './icon.js';

/** Anything but an http or https URL stays text. */
export function ExternalLink({ url, children }: { url?: string; children: ComponentChildren }): VNode {
  if (!url || !isWebAddress(url)) return <span>{children}</span>;
  return (
    <a href={url} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

export function Endpoints({ endpoints }: { endpoints: Endpoint[] }): VNode {
  return (
    <ul class="endpoints" aria-label="Endpoints">
      {endpoints.map(({ name, address, url }) => (
        <li>
          <ExternalLink url={url}>
            {address}
            {url && <Icon name="open" />}
          </ExternalLink>
          {endpoints.length > 1 && <span class="muted"> {name}</span>}
        </li>
      ))}
    </ul>
  );
}
