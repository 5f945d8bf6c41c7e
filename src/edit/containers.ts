import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { Component } from '../component/component.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';

/** The container that `--container` names, or else all. Throws if that leaves none. */
export function requireContainers({ devfile }: Component, name: string | undefined): ContainerComponent[] {
  const all = containersOf(devfile);
  if (all.length === 0)
    throw new UserError('The devfile has no container.', { hint: 'Add a container component to it.' });
  const chosen = all.filter((container) => name === undefined || container.name === name);
  if (name === undefined || chosen.length > 0) return chosen;
  const names = all.map((container) => container.name);
  throw new UserError(`The devfile has no container "${name}".`, {
    hint: didYouMean(name, names) ?? `Its containers are: ${names.join(', ')}.`,
  });
}
