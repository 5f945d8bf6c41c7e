import { renderDevObjects } from '../../../src/render/dev-objects.js';

export const SUPERVISOR = ['sh', '-c', 'echo $$ $(date)', 'odo'];
export const SHIELDED = ['sh', '-c', 'echo $$$$ $$(date)', 'odo'];

export const exec = (id, component, kind?) => ({
  id,
  exec: { component, commandLine: `do-${id}`, group: kind && { kind } },
});

/** The container `runtime` with a run command, and what the test adds. */
export function component({ container = {}, attributes, components = [], commands = [], devfile, ...rest } = {}) {
  return {
    name: 'web',
    app: 'app',
    debugPort: 5858,
    settings: {},
    preferences: { ephemeral: true },
    locate: (path) => ({ file: path.join('.'), line: 1, column: 1 }),
    devfile: {
      schemaVersion: '2.2.0',
      components: [{ name: 'runtime', attributes, container: { image: 'node', ...container } }, ...components],
      commands: [exec('run', 'runtime', 'run'), ...commands],
      ...devfile,
    },
    ...rest,
  };
}

/** As the server gets them: with no undefined field. */
export function render(parts = {}, input = {}) {
  const supervisor = { command: SUPERVISOR, stateMount: '/opt/odo', stateVariable: 'ODO_STATE_DIR' };
  const objects = renderDevObjects({ component: component(parts), supervisor, onCluster: true, ...input });
  const plain = JSON.parse(JSON.stringify(objects));
  const { template } = plain.deployments[0].spec;
  return { ...plain, template, pod: template.spec, runtime: template.spec.containers[0] };
}

export const envOf = (container) => Object.fromEntries(container.env.map(({ name, value }) => [name, value]));

export function failureOf(work) {
  try {
    work();
  } catch (error) {
    return { message: error.message, at: error.position?.file };
  }
  throw new Error('It did not fail.');
}
