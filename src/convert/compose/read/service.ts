/** One service of a merged Compose project, in the long form of each key. */
import { resolve } from 'node:path';
import type { Position } from '../../../base/errors.js';
import { lastOfEach } from './merge.js';
import { type GrantedFile, type Mount, readGrantedFiles, readMounts, withDefinition } from './mounts.js';
import { Fields, type UnreadKey } from './fields.js';
import {
  asItems,
  asText,
  fail,
  type Node,
  type PathTexts,
  type Scope,
  type Text,
  textFrom,
  toPath,
  usesDotenv,
  written,
} from './nodes.js';
import { type Port, readPorts } from './ports.js';
import { toBytes, toNumber, toSeconds } from './units.js';
import { splitWords } from './words.js';

/** With no text, the variable is passed on from `.env` or the shell. */
export interface Variable {
  name: string;
  text?: Text;
  position: Position;
}

export interface Build {
  /** An absolute path, or the address of a repository. */
  context: string;
  isRemote: boolean;
  dockerfile: string;
  inline?: Text;
  target?: Text;
  args: Variable[];
  position: Position;
  from: { context?: Text; dockerfile?: Text };
}

export interface Command {
  /** Interpolated, and then split if it is one string. */
  words: string[];
  /** The string, or the items of the list. */
  written: Text | Text[];
}

export interface Dependency {
  service: string;
  condition: string;
  required: boolean;
  position: Position;
  /** Another name for it, from `links`. */
  alias?: string;
}

export interface HealthCheck {
  /** Starts with `CMD` or `CMD-SHELL`. */
  test: Text[];
  /** How long Compose waits before the service counts as unhealthy. */
  patienceSeconds: number;
  position: Position;
}

export interface WatchRule {
  action: string;
  path: string;
  target?: string;
  ignore: string[];
  include: string[];
  command?: Command;
  position: Position;
  from: PathTexts;
  /** `.env` gives its path or one of its patterns. */
  usesDotenv: boolean;
}

export interface Amount {
  value: number;
  from: Text;
}

export interface ComposeService {
  name: string;
  position: Position;
  scope: Scope;
  image?: Text;
  build?: Build;
  entrypoint?: Command;
  command?: Command;
  workingDir?: Text;
  user?: Text;
  readOnly: boolean;
  environment: Variable[];
  envFiles: { path: string; required: boolean; from: Text }[];
  ports: Port[];
  mounts: Mount[];
  files: GrantedFile[];
  resources: Partial<Record<'memoryLimit' | 'memoryRequest' | 'cpuLimit' | 'cpuRequest', Amount>>;
  dependencies: Dependency[];
  /** Its `container_name`, `hostname`, and aliases on any network. */
  aliases: Text[];
  networks: string[];
  healthCheck?: HealthCheck;
  watch: WatchRule[];
  /** The keys that none of the above stands for. */
  unread: UnreadKey[];
}

const SERVICE_KEYS = `annotations attach blkio_config build cap_add cap_drop cgroup cgroup_parent command configs
  container_name cpu_count cpu_percent cpu_period cpu_quota cpu_rt_period cpu_rt_runtime cpu_shares cpus cpuset
  credential_spec depends_on deploy develop device_cgroup_rules devices dns dns_opt dns_search domainname entrypoint
  env_file environment expose extends external_links extra_hosts gpus group_add healthcheck hostname image init ipc
  isolation label_file labels links logging mac_address mem_limit mem_reservation mem_swappiness memswap_limit models
  network_mode networks oom_kill_disable oom_score_adj pid pids_limit platform ports post_start pre_start pre_stop
  privileged profiles provider pull_policy pull_refresh_after read_only restart runtime scale secrets security_opt
  shm_size stdin_open stop_grace_period stop_signal storage_opt sysctls tmpfs tty ulimits use_api_socket user
  userns_mode uts volumes volumes_from working_dir`.split(/\s+/);
const BUILD_KEYS = `additional_contexts args cache_from cache_to context dockerfile dockerfile_inline entitlements
  extra_hosts isolation labels network no_cache no_cache_filter platforms privileged provenance pull sbom secrets
  shm_size ssh tags target ulimits`.split(/\s+/);
const CONDITIONS = ['service_started', 'service_healthy', 'service_completed_successfully'];
const WATCH_ACTIONS = ['sync', 'rebuild', 'restart', 'sync+restart', 'sync+exec'];

function oneOf(text: Text, choices: string[]): string {
  return choices.includes(text.value)
    ? text.value
    : fail(text, `"${written(text)}" is not one of ${choices.join(', ')}.`);
}

function readVariables(fields: Fields, key: string): Variable[] {
  return fields.entries(key).map(([name, node]) => ({
    name,
    text: node.kind === 'null' ? undefined : asText(node, `The value of ${name}`),
    position: node.position,
  }));
}

function readBuild(service: Fields): Build | undefined {
  if (!service.get('build')) return undefined;
  const fields = service.within('build');
  fields.refuseUnknown(BUILD_KEYS);
  const [stated, file, inline] = ['context', 'dockerfile', 'dockerfile_inline'].map((key) => fields.text(key));
  if (file && inline) fail(inline, 'A build has either `dockerfile` or `dockerfile_inline`.', 'Remove one.');
  const isRemote = /^(\w+:\/\/|git@|github\.com\/)/.test(stated?.value ?? '');
  const context = stated && isRemote ? stated.value : toPath(stated ?? service.node, stated?.value ?? '.');
  return {
    context,
    isRemote,
    dockerfile: resolve(context, file?.value || 'Dockerfile'),
    inline,
    target: fields.text('target'),
    args: readVariables(fields, 'args'),
    position: (file ?? stated ?? fields.node).position,
    from: { context: stated, dockerfile: file },
  };
}

function readCommand(node: Node | undefined, key: string): Command | undefined {
  if (!node) return undefined;
  if (node.kind === 'text') {
    const { words } = splitWords({ ...node, template: [node.value] });
    return { words: words.map((word) => textFrom(node, word).value), written: node };
  }
  const items = asItems(node, `\`${key}\``).map((item) => asText(item, `A word of \`${key}\``));
  return { words: items.map(({ value }) => value), written: items };
}

function readEnvFiles(service: Fields): ComposeService['envFiles'] {
  const files = service.items('env_file').map((item) => {
    const fields = item.kind === 'mapping' ? service.within('env_file', item) : undefined;
    const from = fields?.required('path') ?? asText(item, 'An item of `env_file`');
    return { path: toPath(from, from.value), required: fields?.flag('required') ?? true, from };
  });
  return lastOfEach(files, ({ path }) => path);
}

function readResources(service: Fields): ComposeService['resources'] {
  const resources = service.within('deploy').within('resources');
  const [limits, reservations] = [resources.within('limits'), resources.within('reservations')];
  const amount = (read: (text: Text) => number, ...texts: (Text | undefined)[]): Amount | undefined => {
    const from = texts.find((text) => text !== undefined);
    return from && { value: read(from), from };
  };
  return {
    memoryLimit: amount(toBytes, limits.text('memory'), service.text('mem_limit')),
    memoryRequest: amount(toBytes, reservations.text('memory'), service.text('mem_reservation')),
    cpuLimit: amount(toNumber, limits.text('cpus'), service.text('cpus')),
    cpuRequest: amount(toNumber, reservations.text('cpus')),
  };
}

function readDependencies(service: Fields): Dependency[] {
  const stated = service.entries('depends_on').map(([name, node]): Dependency => {
    const fields = service.within('depends_on', node);
    const condition = oneOf(fields.required('condition'), CONDITIONS);
    return { service: name, condition, required: fields.flag('required') ?? true, position: node.position };
  });
  const linked = service.texts('links').map(({ value, position }): Dependency => {
    const [name = '', alias] = value.split(':');
    return { service: name, condition: 'service_started', required: true, position, alias };
  });
  return [...stated, ...linked];
}

function readAliases(service: Fields): Text[] {
  const ofNetworks = service
    .entries('networks')
    .flatMap(([, node]) => service.within('networks', node).texts('aliases'));
  return [service.text('container_name'), service.text('hostname'), ...ofNetworks].filter((text) => text !== undefined);
}

function readHealthCheck(service: Fields): HealthCheck | undefined {
  const fields = service.within('healthcheck');
  const seconds = (key: string, standard: number): number => {
    const text = fields.text(key);
    return text ? toSeconds(text) : standard;
  };
  const retries = fields.text('retries');
  const patienceSeconds = seconds('start_period', 0) + seconds('interval', 30) * (retries ? toNumber(retries) : 3);
  fields.skip('timeout', 'start_interval');
  const node = fields.get('test');
  const test = node?.kind === 'text' ? [textFrom(node, ['CMD-SHELL']), node] : fields.texts('test');
  if (fields.flag('disable') || !test[0] || oneOf(test[0], ['CMD', 'CMD-SHELL', 'NONE']) === 'NONE') return undefined;
  return { test, patienceSeconds, position: service.positionOf('healthcheck') };
}

function readWatch(service: Fields): WatchRule[] {
  const develop = service.within('develop');
  return develop.items('watch').map((item) => {
    const fields = develop.within('watch', item);
    const [action, path] = [oneOf(fields.required('action'), WATCH_ACTIONS), fields.required('path')];
    fields.skip('initial_sync');
    const target = action.startsWith('sync') ? fields.required('target') : fields.text('target');
    const [ignore, include] = [fields.texts('ignore', true), fields.texts('include', true)];
    return {
      action,
      path: toPath(path, path.value),
      target: target?.value,
      ignore: ignore.map(({ value }) => value),
      include: include.map(({ value }) => value),
      command: readCommand(fields.within('exec').get('command'), 'exec.command'),
      position: item.position,
      from: { source: path, target },
      usesDotenv: [path, ...ignore, ...include].some(usesDotenv),
    };
  });
}

export function serviceFields(name: string, node: Node): Fields {
  const fields = new Fields(node, '', `The service "${name}"`);
  fields.refuseUnknown(SERVICE_KEYS);
  return fields;
}

/** @param top the whole project, which defines the volumes, secrets and configs */
export function readService(name: string, fields: Fields, top: Fields): ComposeService {
  const { position, scope } = fields.node;
  const image = fields.text('image');
  const networks = fields.entries('networks').map(([network]) => network);
  const service = {
    name,
    position,
    scope,
    image: image?.value ? image : undefined,
    build: readBuild(fields),
    entrypoint: readCommand(fields.get('entrypoint'), 'entrypoint'),
    command: readCommand(fields.get('command'), 'command'),
    workingDir: fields.text('working_dir'),
    user: fields.text('user'),
    readOnly: fields.flag('read_only') ?? false,
    environment: readVariables(fields, 'environment'),
    envFiles: readEnvFiles(fields),
    ports: readPorts(fields),
    mounts: readMounts(fields).map((mount) => withDefinition(mount, top)),
    files: readGrantedFiles(fields, top),
    resources: readResources(fields),
    dependencies: readDependencies(fields),
    aliases: readAliases(fields),
    networks: networks.length > 0 ? networks : ['default'],
    healthCheck: readHealthCheck(fields),
    watch: readWatch(fields),
  };
  return { ...service, unread: fields.unread() };
}
