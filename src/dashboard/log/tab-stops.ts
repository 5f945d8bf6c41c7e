/** A log can hold 100,000 links and buttons, so Tab passes over them. Enter steps in, and Escape steps out. */

function controlsIn(list: HTMLElement): HTMLElement[] {
  return [...list.querySelectorAll<HTMLElement>('a, button')];
}

export function updateTabStops(list: HTMLElement): void {
  const tabIndex = list.contains(document.activeElement) ? 0 : -1;
  for (const control of controlsIn(list)) if (control.tabIndex !== tabIndex) control.tabIndex = tabIndex;
}

/** Returns whether there was a control in view. */
export function focusFirstInView(list: HTMLElement, viewport: HTMLElement): boolean {
  const { top, bottom } = viewport.getBoundingClientRect();
  const first = controlsIn(list).find((control) => {
    const { y, height } = control.getBoundingClientRect();
    return height > 0 && y >= top && y < bottom;
  });
  first?.focus();
  return first !== undefined;
}
