import { beforeAll, describe, expect, it } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { installDefinition, standIn } from '../definitions.js';

const box = useSandbox({ admin: true });

beforeAll(() => installDefinition(box, standIn('workspace.devfile.io/v1alpha2', 'DevWorkspaceTemplate')));

describe('a parent by Kubernetes reference', () => {
  it('is read from its DevWorkspaceTemplate', async () => {
    const spec = { components: [{ name: 'base', container: { image: 'from-cluster' } }] };
    await box.kubectl('apply -f -', {
      apiVersion: 'workspace.devfile.io/v1alpha2',
      kind: 'DevWorkspaceTemplate',
      metadata: { name: 'base' },
      spec,
    });
    const folder = box.component('child');
    const child = (name) => `schemaVersion: 2.2.0\nparent:\n  kubernetes: { name: ${name} }\n`;
    folder.write({ 'devfile.yaml': child('base'), 'orphan.yaml': child('absent') });
    expect((await folder.ok('utils flatten -o json')).json).toMatchObject(spec);
    expect((await folder.odo('validate orphan.yaml')).stdout).toMatch(
      /orphan.yaml:3:3: .*no DevWorkspaceTemplate "absent"/,
    );
  });
});
