import { defineConfig } from 'vitest/config';
import { generatedModules } from './rolldown.config.js';
import { FailureList } from './test/support/failure-list.js';

// An end-to-end file says where it runs by its name: `x.cluster.test.ts`, `x.podman.test.ts`,
// `x.local.test.ts`, `x.containers.test.ts` (cluster and Podman), `x.all.test.ts`, or `x.exclusive.test.ts`
// for one that changes the whole cluster and so has it to itself. `x.remote.test.ts` runs on Docker and on Podman
// as a remote client, and `x.engines.test.ts` on those two and on this machine's Podman.
const endToEnd = (name, suffixes, platform = name, env = {}) => ({
  plugins: [generatedModules],
  test: {
    name,
    include: suffixes.map((suffix) => `test/e2e/**/*.${suffix}.test.ts`),
    env: { TEST_PLATFORM: platform, ...env },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 50 } },
  },
});

const systems = (name, include, env) => ({
  plugins: [generatedModules],
  test: { ...endToEnd(name, []).test, include, env: { TEST_PLATFORM: 'local', ...env } },
});

// The files that use the most of the shell scripts. With TEST_MACOS=all, every file that runs on all platforms.
const ALSO_AS_ON_MACOS = [
  `test/e2e/${process.env.TEST_MACOS === 'all' ? '**/*' : 'loop/{inner-loop,exec-pull}'}.all.test.ts`,
];

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    // The suites mostly wait for pods, so a small machine can run more files than it has cores.
    maxWorkers: 3,
    ...(process.env.TEST_FAILURE_LIST && { reporters: ['default', new FailureList(process.env.TEST_FAILURE_LIST)] }),
    projects: [
      { plugins: [generatedModules], test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 60_000 } },
      {
        plugins: [generatedModules],
        test: { name: 'conformance', include: ['test/conformance/*.test.ts'], testTimeout: 600_000 },
      },
      {
        plugins: [generatedModules],
        test: {
          ...endToEnd('conformance-cluster', [], 'cluster').test,
          include: ['test/conformance/cluster/*.test.ts'],
          testTimeout: 600_000,
        },
      },
      endToEnd('local', ['all', 'local']),
      endToEnd('cluster', ['all', 'containers', 'cluster']),
      endToEnd('podman', ['all', 'containers', 'engines', 'podman']),
      endToEnd('docker', ['engines', 'remote'], 'docker', { TEST_REMOTE_ENGINE: 'true' }),
      endToEnd('podman-remote', ['engines', 'remote'], 'podman', { TEST_REMOTE_ENGINE: 'true' }),
      endToEnd('exclusive', ['exclusive'], 'cluster'),
      { test: { ...endToEnd('screenshot', [], 'cluster').test, include: ['test/docs/screenshot.ts'] } },
      systems('systems', ['test/systems/*.test.ts']),
      systems('macos', ['test/systems/macos/*.test.ts', ...ALSO_AS_ON_MACOS], { TEST_SYSTEM: 'macos' }),
      {
        plugins: [generatedModules],
        test: {
          name: 'frameworks',
          include: ['test/frameworks/*.test.ts'],
          // A first run downloads each framework.
          testTimeout: 900_000,
          expect: { poll: { timeout: 120_000, interval: 200 } },
        },
      },
    ],
  },
});
