import { describe, expect, it } from 'vitest';
import { manifestObjects } from '../../../src/devfile/manifests.js';
import { load, problemsOf, project, summaries } from './support.js';

const runtime = (more = '') => `components:\n  - name: runtime\n    container:\n      image: node\n${more}`;
const file = (body, version = '2.2.0') => project(`schemaVersion: ${version}\n${body}`);
const exec = (id, more = '') => `  - { id: ${id}, exec: { component: runtime, commandLine: x${more} } }\n`;

describe('problems in a devfile', () => {
  it('are all reported at once, each with its place, line and a suggestion', async () => {
    const path = file(`${runtime('      memoryLimit: 1GB\n')}commands:
  - id: run
    exec:
      component: runtime
      comandLine: npm start
  - id: build
    exec: { component: runtim, commandLine: make }
`);
    const problems = await problemsOf(path);
    expect(summaries(problems)).toEqual([
      'error 6:20 `memoryLimit` "1GB" is not a quantity. Write it like 512Mi or 2Gi.',
      'error 11:7 `commands[0].exec` has an unknown key `comandLine`. Did you mean `commandLine`?',
      'error 13:24 There is no component "runtim". Did you mean `runtime`?',
    ]);
    expect(problems[1].position).toMatchObject({ file: path, sourceLine: '      comandLine: npm start' });
  });

  it.each([
    [runtime('    env: []\n'), /6:5 .*unknown key `env`. Indent it under `container`/],
    [runtime('  - { name: runtime, volume: {} }\n'), /6:13 .*two components.*:3:11/],
    [runtime('      volumeMounts: [{ name: data }]\n'), /no volume component "data"/],
    [runtime('      env: [{ name: PROJECT_SOURCE, value: x }]\n'), /PROJECT_SOURCE is set by odo/],
    [runtime('      env: [{ name: A, value: }]\n'), /must be text, but is empty/],
    [runtime('      cpuLimit: 500m\n      cpuRequest: 1\n'), /7:19 `cpuRequest` 1 is above `cpuLimit` 500m/],
    [runtime('      endpoints: [{ name: a, targetPort: 70000 }]\n'), /70000 is not a port/],
    [runtime('      endpoints: [{ name: a, targetPort: 1 }, { name: a, targetPort: 2 }]\n'), /two endpoints/],
    [runtime('      endpoints: [{ name: a-very-long-endpoint, targetPort: 1 }]\n'), /too long. Use at most 15/],
    [
      runtime(`      annotation: { service: { k: a } }
  - { name: b, container: { image: x, annotation: { service: { k: b } } } }\n`),
      /annotation "k" different values/,
    ],
    [`${runtime()}commands:\n${exec('a')}${exec('a')}`, /two commands/],
    [
      `${runtime()}commands:\n${exec('a', ', group: { kind: run }')}${exec('b', ', group: { kind: run }')}`,
      /no default: a, b/,
    ],
    [
      'commands:\n  - { id: a, composite: { commands: [b] } }\n  - { id: b, composite: { commands: [a] } }\n',
      /4:38 .*contains itself: a -> b -> a/,
    ],
    [`${runtime()}commands:\n${exec('a')}events: { preStart: [a] }\n`, /`preStart` takes `apply` commands/],
    ['projects: [{ name: a, clonePath: a/../../b, zip: {} }]\n', /points outside the projects' folder/],
    ['projects: [{ name: a, git: { remotes: { a: x, b: y } } }]\n', /several remotes/],
    ['dependentProjects: []\n', /Schema 2.2.0 has no `dependentProjects`. Raise `schemaVersion` to 2.2.2/],
    [
      'components: [{ name: a, kubernetes: { uri: absent.yaml } }]\n',
      /2:44 Cannot read the manifest: .*absent.yaml does not/,
    ],
  ])('include rule %#, with no echo', async (body, expected) => {
    expect(summaries(await problemsOf(file(body)))).toEqual([expect.stringMatching(expected)]);
  });

  it.each([
    ['', /The devfile is empty/],
    ['- a\n', /not a devfile/],
    ['schemaversion: 2.2.0\n', /Did you mean `schemaVersion`/],
    ['schemaVersion: 2.2\n', /"2.2" is not a known schema version/],
    ['schemaVersion: [\n', /Invalid YAML/],
  ])('include a file that is none: %j', async (text, expected) => {
    expect(summaries(await problemsOf(project(text)))).toEqual([expect.stringMatching(expected)]);
  });

  it('include composites that multiply without end', async () => {
    const levels = [...Array(40).keys()].map((n) => `  - { id: c${n + 1}, composite: { commands: [c${n}, c${n}] } }\n`);
    const [problem] = await problemsOf(file(`${runtime()}commands:\n${exec('c0')}${levels.join('')}`));
    expect(problem.message).toMatch(/10000 commands/);
  });
});

describe('a devfile as people save it', () => {
  it('takes numbers and words for the text that was typed, with no warning', async () => {
    const { devfile, warnings } = await load(
      file(
        runtime('      cpuLimit: 1.50\n      mountSources: yes\n      args: [8080, 007, 1e3, no, true]\n'),
        '2.2.0-latest',
      ),
    );
    const args = ['8080', '007', '1e3', 'no', 'true'];
    expect(devfile.components[0].container).toEqual({ image: 'node', cpuLimit: '1.50', mountSources: true, args });
    expect(warnings).toEqual([]);
  });

  it('loads the early spellings, each with a warning', async () => {
    const body = `${runtime()}commands:
  - id: Compile and run
    exec: { component: runtime, commandLine: x, runAsUser: root, previewUrl: { port: 8080, path: /web } }
  - { id: task, vscode-task: { name: tasks, referenceContent: '{}' } }
  - { id: all, composite: { commands: [compile AND run] } }
`;
    const { devfile, warnings } = await load(file(body, '2.0.0'));
    expect(devfile.commands).toEqual([
      {
        id: 'compile and run',
        exec: { component: 'runtime', commandLine: 'x', previewUrl: { port: 8080, path: '/web' } },
      },
      { id: 'task', vscodeTask: { inlined: '{}' } },
      { id: 'all', composite: { commands: ['compile and run'] } },
    ]);
    expect(warnings.map(({ position }) => position.line)).toEqual([7, 8, 8, 9]);
  });

  it("loads the outer-loop proposal's spellings", async () => {
    const { devfile } = await load(
      file(`variables: { myimage: app }
components:
  - name: image
    image:
      imageName: {{myimage}}
      dockerfile: { location: Dockerfile, envFrom: [{ secretRef: { name: push } }] }
  - { name: chart, helm: { chart: ./chart, variables: [{ name: IMAGE, value: '{{myimage}}' }] } }
  - { name: app, kubernetes: { inlined: '{{TAG}} {{.PORT}}' } }
commands:
  - { id: deploy, apply: { component: app, attributes: [{ name: TAG, value: '{{myimage}}:1' }] } }
`),
    );
    expect(devfile.components).toEqual([
      {
        name: 'image',
        image: { imageName: 'app', dockerfile: { uri: 'Dockerfile', envFrom: [{ secretRef: { name: 'push' } }] } },
      },
      { name: 'chart', helm: { chart: './chart', variables: { IMAGE: 'app' } } },
      { name: 'app', kubernetes: { inlined: '{{TAG}} {{.PORT}}' } },
    ]);
    expect(devfile.commands).toEqual([{ id: 'deploy', attributes: { TAG: 'app:1' }, apply: { component: 'app' } }]);
  });
});

describe('variables', () => {
  it("are replaced once, the caller's first; an undefined one stays, with a warning", async () => {
    const path = file(`variables: { a: '{{b}} $&', b: file, port: 8080 }
${runtime(`      args: ['{{a}}', '{{ b }}', '{{port}}', '{{prot}}', '{{ .x | y }}', '{{constructor}}']\n    attributes: { k: '{{b}}' }\n`)}`);
    const { devfile, warnings } = await load(path, { variables: { b: 'flag' } });
    const args = ['{{b}} $&', 'flag', '8080', '{{prot}}', '{{ .x | y }}', '{{constructor}}'];
    expect(devfile.components[0]).toMatchObject({ container: { args }, attributes: { k: '{{b}}' } });
    expect(summaries(warnings)).toEqual([
      expect.stringMatching(/^warning 7:46 .*"prot".*`port`/),
      expect.stringMatching('constructor'),
    ]);
  });

  it('are replaced in a manifest file before it is parsed', async () => {
    const path = project({
      'devfile.yaml':
        'schemaVersion: 2.2.0\nvariables: { appname: shop }\ncomponents: [{ name: k, kubernetes: { uri: k.yaml } }]\n',
      'k.yaml': 'apiVersion: v1\nkind: Service\nmetadata:\n  name: {{appname}}-web\n',
    });
    const { devfile, sourceFiles } = await load(path);
    expect(manifestObjects(devfile.components[0])[0].metadata.name).toBe('shop-web');
    expect(sourceFiles).toEqual([path, path.replace('devfile.yaml', 'k.yaml')]);
  });
});

describe('manifests', () => {
  const withManifest = async (lines) => {
    const inlined = lines.map((line) => `        ${line}\n`).join('');
    return (await load(file(`components:\n  - name: k\n    kubernetes:\n      inlined: |\n${inlined}`))).devfile
      .components[0];
  };
  const object = (name) => `{ apiVersion: v1, kind: Secret, metadata: { name: ${name} }, immutable: yes, mode: 0644 }`;

  it('may have several documents and Lists, and are read as kubectl reads them', async () => {
    const objects = manifestObjects(
      await withManifest([object('a'), '---', 'kind: List', `items: [${object('b')}]`, '---']),
    );
    expect(objects).toMatchObject(['a', 'b'].map((name) => ({ metadata: { name }, immutable: true, mode: 420 })));
  });

  it("have errors that point at the devfile's line", async () => {
    const component = await withManifest([
      object('a'),
      '---',
      'apiVersion: v1',
      'kind: Secret',
      'metadata:',
      '  labels: {}',
    ]);
    const position = expect.objectContaining({ line: 10, column: 9, sourceLine: '        metadata:' });
    expect(() => manifestObjects(component)).toThrow(expect.objectContaining({ position }));
  });
});

describe('dev.odo.workload', () => {
  const container = (name, value, rest = '') =>
    `  - name: ${name}\n    attributes: { dev.odo.workload: ${value} }\n    container: { image: x${rest} }\n`;

  it.each([
    [container('a', 'sts/db'), undefined],
    [container('a', 'orders'), 'names no workload'],
    [container('a', '[deploy/a]'), 'names no workload'],
    [container('a', 'deploy/a') + container('b', 'deploy/b'), 'Only one container'],
    [container('a', 'deploy/a', ', dedicatedPod: true, mountSources: false'), 'is for the main pod'],
  ])('%s', async (components, problem) => {
    const found = summaries(await problemsOf(file(runtime() + components)));
    expect(found).toEqual(problem ? [expect.stringMatching(new RegExp(`^error \\d+:\\d+ .*${problem}`))] : []);
  });
});

describe('dev.odo.start-timeout', () => {
  const problems = async (value, kind = 'exec: { component: runtime, commandLine: x }') => {
    const command = `  - id: run\n    attributes:\n      dev.odo.start-timeout: ${value}\n    ${kind}\n`;
    return summaries(await problemsOf(file(`${runtime()}commands:\n${command}${exec('other')}`)));
  };

  it.each(['0', '180', '"180"'])('may be %s', async (value) => {
    expect(await problems(value)).toEqual([]);
  });

  it.each(['-1', '1.5', '3m', 'true', '""', '[5]'])('may not be %s', async (value) => {
    expect(await problems(value)).toEqual([expect.stringMatching(/^error 9:\d+ .* must be a whole number of seconds/)]);
  });

  it('has no effect on a composite', async () => {
    expect(await problems('5', 'composite: { commands: [other] }')).toEqual([
      expect.stringMatching(/^warning 9:\d+ .* has no effect here\. Put it on the `exec` command/),
    ]);
  });
});
