import type { ProjectFolder } from './project.js';
import type { StatedPort } from './recipe.js';

export type PortPlace = readonly [file: string, pattern: RegExp];

/** A privileged port in a Dockerfile is that of a web server in front of the application. */
export const PORT_IN_ENVIRONMENT: PortPlace[] = [
  ['.env', /^(?:export )?PORT=["']?(\d+)/m],
  ['Dockerfile', /^EXPOSE\s+(\d{4,})/im],
];

/** Matches a port's number after any of these. */
export function portAfter(leads: RegExp[], flags = ''): RegExp {
  return new RegExp(`(?:${leads.map(({ source }) => source).join('|')})(\\d+)`, flags);
}

export function portIn(file: string, text: string, pattern: RegExp): StatedPort | undefined {
  const number = Number(pattern.exec(text.replace(/^[ \t]*(\/\/|#).*/gm, ''))?.[1]);
  return number > 0 && number <= 65535 ? { number, file } : undefined;
}

/** The port in the first of these places that states one outside a comment. */
export function findPort(project: ProjectFolder, places: PortPlace[]): StatedPort | undefined {
  return places.map(([file, pattern]) => portIn(file, project.text(file) ?? '', pattern)).find(Boolean);
}
