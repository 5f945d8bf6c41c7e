import type { VNode } from 'preact';

const DISC = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5';

/** On a grid of 16. Each condition has a shape of its own, so that none is told by colour alone. */
const ICONS = {
  broken: { fill: 'M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3z', stroke: 'M5.7 5.7l4.6 4.6m0-4.6l-4.6 4.6' },
  warning: { fill: 'M8 2l6.5 11.8h-13z', stroke: 'M8 6.3v3m0 2.4v.01' },
  ok: { fill: DISC, stroke: 'M5.2 8.2l2 2l3.6-4.2' },
  busy: { stroke: 'M8 2a6 6 0 1 1-6 6' },
  idle: { stroke: `${DISC}M5.5 8h5` },
  open: { stroke: 'M5 11l6-6M6 5h5v5' },
  enter: { stroke: 'M6 4l4 4l-4 4' },
  push: { stroke: 'M8 11V3M4.5 6.5L8 3l3.5 3.5M3 13.5h10' },
  rebuild: { stroke: 'M8 2l5.5 3v6L8 14l-5.5-3V5zM2.5 5L8 8l5.5-3M8 8v6' },
  restart: { stroke: 'M13 6.2a5.3 5.3 0 1 0 .1 3.3M13.3 2.5v4h-4' },
  run: { stroke: 'M5 3.2v9.6L12.5 8z' },
  pause: { stroke: 'M5.5 3.5v9m5-9v9' },
  follow: { stroke: 'M8 2.5v8M4.5 7L8 10.5L11.5 7M3 13.5h10' },
  search: { stroke: 'M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 1 0 0-9M10.3 10.3l3.2 3.2' },
  copy: { stroke: 'M6 6h7.5v7.5H6zM3.5 10h-1V2.5H10v1' },
  wrap: { stroke: 'M2.5 3.5h11M2.5 8H11a2.25 2.25 0 0 1 0 4.5H8m1.5-1.7L7.8 12.5l1.7 1.7M2.5 12.5H5' },
  close: { stroke: 'M4.5 4.5l7 7m0-7l-7 7' },
} satisfies Record<string, { fill?: string; stroke: string }>;

export type IconName = keyof typeof ICONS;

/** Without a label it is decoration, and screen readers skip it. */
export function Icon({ name, label }: { name: IconName; label?: string }): VNode {
  const { fill, stroke }: { fill?: string; stroke: string } = ICONS[name];
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      {fill && <path class="shape" d={fill} />}
      <path d={stroke} />
    </svg>
  );
}
