import { isRecord, valueAt } from '../../base/data.js';
import { formatPort, readPort } from '../ports.js';

/** The metadata of a source-to-image builder image. */
export interface S2iBuilder {
  image: string;
  /** Where `assemble` and `run` are: `image://`, `file://`, http or https. Absent if the image does not say. */
  scriptsUrl?: string;
  /** The text of the scripts, when they come from the web. */
  scripts?: Record<string, string>;
  /** `assemble` expects the sources in `src` under this folder. */
  destination: string;
  workingDir: string;
  deploymentsDir?: string;
  ports: string[];
  /** Which debugger the application gets. */
  runtime?: 'node' | 'java';
}

const DEPLOYMENTS_LABELS = [
  'com.redhat.deployments-dir',
  'org.jboss.deployments-dir',
  'org.jboss.container.deployments-dir',
];

function runtimeOf(words: string): S2iBuilder['runtime'] {
  if (/\bnode(js)?\d*\b/i.test(words)) return 'node';
  return /\b(java|(open)?jdk|wildfly|jboss|eap)\d*\b/i.test(words) ? 'java' : undefined;
}

/** @param configs the image's configurations in Docker's format; the first one that has a value takes precedence */
export function describeBuilder(image: string, configs: unknown[]): S2iBuilder {
  const first = (paths: string[][]): string | undefined =>
    paths
      .flatMap((path) => configs.map((config) => valueAt(config, path)))
      .find((value): value is string => typeof value === 'string' && value !== '');
  const label = (...names: string[]): string | undefined => first(names.map((name) => ['Labels', name]));
  const exposed = configs.map((config) => valueAt(config, ['ExposedPorts'])).filter(isRecord);
  const ports = exposed.flatMap(Object.keys).flatMap((text) => readPort(text) ?? []);
  return {
    image,
    scriptsUrl: label('io.openshift.s2i.scripts-url', 'io.s2i.scripts-url'),
    destination: label('io.openshift.s2i.destination') ?? '/tmp',
    workingDir: first([['WorkingDir']]) ?? '/',
    deploymentsDir: label(...DEPLOYMENTS_LABELS),
    ports: [...new Set(ports.sort((a, b) => a.number - b.number).map(formatPort))],
    runtime: runtimeOf([label('io.openshift.tags'), label('name'), image.replace(/.*\//, '')].join(' ')),
  };
}
