// What a sandbox needs in order to run real frameworks on this machine.
import { execFileSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Downloads are kept between runs, beside the test cluster's. */
export const CACHES = join(process.env.TEST_CLUSTER_HOME ?? '/var/tmp/odo-test-cluster', 'downloads');

/** How this machine reaches its package registries: addresses, proxies and certificates. */
const PACKAGE_SETTINGS =
  /^(PIP_\w+|COREPACK_\w+|MAVEN_ARGS|(https?|no)_proxy|SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|\w+_CA_BUNDLE)$/i;

const settingOf = (program: string, ...args: string[]) => execFileSync(program, args).toString().trim();

function machineSettings() {
  const registry = settingOf('npm', 'config', 'get', 'registry');
  return {
    PIP_CONFIG_FILE: join(homedir(), '.config/pip/pip.conf'),
    COREPACK_NPM_REGISTRY: registry.replace(/\/$/, ''),
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => PACKAGE_SETTINGS.test(name))),
    NPM_CONFIG_USERCONFIG: settingOf('npm', 'config', 'get', 'userconfig'),
    NPM_CONFIG_REGISTRY: registry,
    YARN_REGISTRY: registry,
    // With `direct`, Go would ask a module's own host for what the proxy lacks.
    GOPROXY: settingOf('go', 'env', 'GOPROXY').replace(/[,|]direct$/, ''),
    GOSUMDB: settingOf('go', 'env', 'GOSUMDB'),
    GOTOOLCHAIN: 'local',
  };
}

export const SHARED_CACHES = {
  npm_config_cache: join(CACHES, 'npm'),
  NPM_CONFIG_PREFER_OFFLINE: 'true',
  npm_config_store_dir: join(CACHES, 'pnpm'),
  YARN_CACHE_FOLDER: join(CACHES, 'yarn'),
  COREPACK_HOME: join(CACHES, 'corepack'),
  PIP_CACHE_DIR: join(CACHES, 'pip'),
  GOMODCACHE: join(CACHES, 'go-modules'),
  GOCACHE: join(CACHES, 'go-build'),
  GOFLAGS: '-modcacherw',
  MAVEN_OPTS:
    `${process.env.MAVEN_OPTS ?? ''} -Dmaven.repo.local=${join(CACHES, 'maven')} -XX:TieredStopAtLevel=1`.trim(),
};

const NO_TELEMETRY = {
  NEXT_TELEMETRY_DISABLED: '1',
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'no-version-check.cjs'))}`,
  NPM_CONFIG_AUDIT: 'false',
  NPM_CONFIG_UPDATE_NOTIFIER: 'false',
  YARN_DISABLE_SELF_UPDATE_CHECK: 'true',
  PIP_DISABLE_PIP_VERSION_CHECK: '1',
  QUARKUS_ANALYTICS_DISABLED: 'true',
};

let environment: Record<string, string | undefined>;
export const frameworkEnvironment = () => (environment ??= { ...machineSettings(), ...SHARED_CACHES, ...NO_TELEMETRY });
