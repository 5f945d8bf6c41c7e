/** Finds, among a set of manifests, the workload that runs the project's image. */
import { isRecord, listAt } from '../../base/data.js';
import { lastSegmentOf } from '../../base/image-name.js';
import { toDnsLabel } from '../../base/names.js';
import type { LocatedObject } from '../../devfile/manifests.js';
import type { Workload } from '../../kube/kinds.js';
import { groupKindOf, type KubeObject, matchesLabels, TYPES } from '../../kube/object.js';
import type { PodContainer } from '../../kube/pod-spec.js';
import { podSelectorOf, podTemplateOf } from '../../kube/pod-template.js';
import { hasWorkloadType } from '../../kube/workload-ref.js';
import { DEFAULT_CONTAINER_ANNOTATION } from '../../kube/app-container.js';
import type { DeclaredBuild } from './declared-builds.js';

export interface Candidate {
  workload: Workload;
  container: PodContainer;
  locate: LocatedObject['locate'];
  /** The Services that lead to its pods. */
  services: KubeObject[];
}

export interface Clues {
  /** What the project is called: its folder, its package, the component. */
  names: string[];
  builds: DeclaredBuild[];
}

export interface Shortlist {
  candidates: Candidate[];
  /** Completes "… runs this project: ". */
  why: string;
}

/** Databases, brokers and the like, which a project runs and does not build. */
const INFRASTRUCTURE =
  /^(postgres(ql)?(-.*)?|postgis|pgvector|timescaledb(-ha)?|pgbouncer|pgadmin4?|mysql(-.*)?|mariadb(-.*)?|percona.*|mongo(db)?(-.*)?|redis(-(stack.*|sentinel|cluster))?|valkey|keydb|memcached|cassandra|cockroach|couchdb|neo4j|influxdb|clickhouse(-server)?|(elastic|open)search|kibana|meilisearch|rabbitmq|(cp-)?kafka|(cp-)?zookeeper|redpanda|nats|(eclipse-)?mosquitto|etcd|minio|localstack|keycloak|vault|consul|mailhog|mailpit|adminer|phpmyadmin|prometheus|alertmanager|grafana|loki|jaeger.*|zipkin|opentelemetry-collector.*|fluent(d|-bit)|envoy|traefik|oauth2-proxy|kube-rbac-proxy|cloud-?sql-proxy|gce-proxy|.*[-_]exporter)$/;
/** A project may build on one of these, but seldom gives its own image the same name. */
const STOCK = /^(nginx(-unprivileged)?|httpd|caddy|haproxy|busybox|alpine|ubuntu|debian)$/;

export const imageNameOf = ({ container }: Candidate): string => lastSegmentOf(container.image);

function isInfrastructure(candidate: Candidate): boolean {
  return INFRASTRUCTURE.test(imageNameOf(candidate)) || /(^|\/)mssql\//.test(candidate.container.image);
}

/** Each container of each Deployment and StatefulSet. */
export function candidatesAmong(objects: LocatedObject[]): Candidate[] {
  const services = objects.map(({ object }) => object).filter((object) => groupKindOf(object) === TYPES.service.kind);
  return objects.flatMap(({ object, locate }) => {
    const template = podTemplateOf(object);
    if (!template || !hasWorkloadType(object)) return [];
    const leadsHere = (service: KubeObject): boolean => {
      const selector = podSelectorOf(service);
      return !!selector && matchesLabels(template.metadata?.labels, selector);
    };
    return listAt(template, 'spec', 'containers')
      .filter((each): each is PodContainer => isRecord(each) && typeof each.name === 'string')
      .map((each) => ({ ...each, image: typeof each.image === 'string' ? each.image : '' }))
      .map((container) => ({ workload: object as Workload, container, locate, services: services.filter(leadsHere) }));
  });
}

export function buildOf(candidate: Candidate, builds: DeclaredBuild[]): DeclaredBuild | undefined {
  return builds.find(({ image }) => lastSegmentOf(image) === imageNameOf(candidate));
}

function preferring(candidates: Candidate[], isBetter: (candidate: Candidate) => unknown): Candidate[] {
  return candidates.some(isBetter) ? candidates.filter(isBetter) : candidates;
}

/** Of one workload's containers, the application's. */
export function mainContainerOf(containers: Candidate[], { builds }: Clues): Candidate {
  const tests: ((candidate: Candidate) => unknown)[] = [
    (each) => buildOf(each, builds),
    (each) => !isInfrastructure(each),
    ({ workload, container }) =>
      container.name === workload.spec.template.metadata?.annotations?.[DEFAULT_CONTAINER_ANNOTATION],
    (each) => !STOCK.test(imageNameOf(each)),
  ];
  return tests.reduce(preferring, containers)[0]!;
}

/** The best candidates by the first clue that points at any, one for each workload. */
export function shortlist(all: Candidate[], clues: Clues): Shortlist {
  const { builds } = clues;
  const names = clues.names.map((name) => toDnsLabel(name));
  const label = (candidate: Candidate): string => toDnsLabel(imageNameOf(candidate));
  const origin = builds.find((build) => build.origin)?.origin;
  const rules: [string, (candidate: Candidate) => unknown][] = [
    [`${origin} builds its image`, (each) => buildOf(each, builds)?.origin && buildOf(each, builds)?.context === '.'],
    [`${origin} builds its image`, (each) => buildOf(each, builds)?.origin],
    ["its image has the project's name", (each) => names.includes(label(each))],
    ['the project has a Dockerfile for its image', (each) => !isInfrastructure(each) && buildOf(each, builds)],
    [
      "its image's name has the project's in it",
      (each) => !isInfrastructure(each) && names.some((name) => `-${label(each)}-`.includes(`-${name}-`)),
    ],
    ['no other runs an image that could be built here', (each) => !isInfrastructure(each) && !STOCK.test(label(each))],
    ['no other runs an image that could be built here', (each) => !isInfrastructure(each)],
  ];
  const [why = '', test] = rules.find(([, rule]) => all.some(rule)) ?? [];
  const matching = test ? all.filter(test) : [];
  const workloads = [...new Set(matching.map(({ workload }) => workload))];
  const candidates = workloads.map((workload) =>
    mainContainerOf(
      matching.filter((each) => each.workload === workload),
      clues,
    ),
  );
  if (candidates.length < 2 || new Set(candidates.map(imageNameOf)).size > 1) return { candidates, why };
  // A server and its workers share an image.
  const serving = preferring(candidates, ({ services }) => services.length > 0);
  return { candidates: serving, why: 'of those that run its image, it alone has a Service' };
}
