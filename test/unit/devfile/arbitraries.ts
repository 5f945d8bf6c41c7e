import fc from 'fast-check';
import { Document, isCollection, isScalar, visit } from 'yaml';

const AWKWARD = ['', ' ', 'yes', 'null', '0644', '1.10', '- a', 'a: b', 'a #b', '*a', '&a', "it's", '"', '$(A)', '---'];
const LINES = [
  'a\nb',
  'a\nb\n',
  'a\n\n',
  ' a\nb',
  '\n',
  ' \n',
  '\n a',
  'a\n ',
  'a \n b',
  'a\r\nb',
  '#a\n#b\n',
  '\ta',
  'é\u{1F600}',
];

/** Text that YAML has to take care with. Doubled braces would be a variable. */
export const anyText = fc
  .oneof(fc.constantFrom(...AWKWARD, ...LINES), fc.string({ maxLength: 12 }))
  .filter((text) => !text.includes('{{'));

const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const few = (item) => fc.array(item, { maxLength: 3 });
const word = fc.stringMatching(/^[a-z]{1,6}$/);
const mapOf = (value) => fc.dictionary(word, value, { maxKeys: 3, noNullPrototype: true });

export const anyData = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, anyText, fc.integer(), fc.boolean(), fc.constant(null), tie('list'), tie('map')),
  list: few(tie('value')),
  map: fc.dictionary(fc.oneof(word, fc.constantFrom('a b', '1', 'on', 'a:b', '#')), tie('value'), {
    maxKeys: 3,
    noNullPrototype: true,
  }),
}));

const env = fc.uniqueArray(some({ name: word, value: anyText }, ['name', 'value']), {
  selector: ({ name }) => name,
  maxLength: 3,
});
const attributes = mapOf(anyData.value);

const endpoint = some({
  exposure: fc.constantFrom('public', 'internal', 'none'),
  protocol: fc.constantFrom('http', 'tcp', 'udp', 'wss'),
  secure: fc.boolean(),
  path: anyText,
});

const container = some(
  {
    image: anyText,
    env,
    command: few(anyText),
    args: few(anyText),
    memoryLimit: fc.constantFrom('1Gi', '512M'),
    mountSources: fc.boolean(),
    endpoints: few(endpoint),
    volumeMounts: fc.constant([{ name: 'data' }]),
  },
  ['image'],
);
const manifest = some({ inlined: anyText }, ['inlined']);
const kinds = (choices) =>
  fc.oneof(...Object.entries(choices).map(([kind, body]) => some({ [kind]: body, attributes }, [kind])));

const component = (version) =>
  kinds({
    container,
    kubernetes: manifest,
    openshift: manifest,
    volume: some({ size: fc.constant('2Gi') }),
    custom: attributes,
    helm: some({ chart: word, values: attributes, variables: mapOf(anyText), release: word }, ['chart']),
    ...(version >= '2.2.0' && {
      image: some({ imageName: anyText, dockerfile: some({ uri: word, args: few(anyText) }, ['uri']) }, [
        'imageName',
        'dockerfile',
      ]),
    }),
  });

const command = kinds({
  exec: some({ component: fc.constant('main'), commandLine: anyText, workingDir: anyText, env }, [
    'component',
    'commandLine',
  ]),
  apply: some({ component: fc.constant('main'), label: anyText }, ['component']),
  composite: some({ commands: fc.constant(['run']), parallel: fc.boolean() }),
  vscodeTask: manifest,
  vscodeLaunch: manifest,
  custom: attributes,
});

const project = fc.oneof(
  some({ git: some({ remotes: some({ origin: anyText }, ['origin']) }, ['remotes']), clonePath: word }, ['git']),
  some({ zip: some({ location: anyText }) }, ['zip']),
);

function assemble({ schemaVersion, main, components, commands, projects, metadata }) {
  const all = [
    { name: 'main', container: main },
    { name: 'data', volume: {} },
    ...components.map((each, index) => ({ name: `component-${index}`, ...each })),
  ];
  const devfile = structuredClone({
    schemaVersion,
    metadata,
    projects: projects.map((each, index) => ({ name: `project-${index}`, ...each })),
    components: all,
    commands: [
      { id: 'run', exec: { component: 'main', commandLine: 'serve', group: { kind: 'run' } } },
      ...commands.map((each, index) => ({ id: `command-${index}`, ...each })),
    ],
    events: { postStart: ['run'] },
  });
  devfile.components
    .flatMap((each) => each.container?.endpoints ?? [])
    .forEach((each, index) => Object.assign(each, { name: `port-${index}`, targetPort: 3000 + index }));
  return devfile;
}

/** Valid devfiles, with every kind of component and command. */
export const anyDevfile = fc.constantFrom('2.0.0', '2.1.0', '2.2.0', '2.3.0').chain((version) =>
  fc
    .record({
      schemaVersion: fc.constant(version),
      metadata: some({ name: anyText, tags: few(anyText) }),
      main: container,
      components: fc.array(component(version), { maxLength: 4 }),
      commands: fc.array(command, { maxLength: 4 }),
      projects: few(project),
    })
    .map(assemble),
);

/** Ways in which people lay out a file. */
export const anyStyle = fc.record({
  form: fc.constantFrom('block', 'block', 'block', 'json', 'compact json'),
  indent: fc.constantFrom(2, 4),
  indentSeq: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  dice: fc.array(fc.nat(11), { minLength: 7, maxLength: 23 }),
  marker: fc.boolean(),
  finalNewline: fc.boolean(),
});

/** YAML with comments, blank lines, flow collections, quotes and anchors as the style's dice fall; or JSON. */
export function write(value, { form, indent, indentSeq, lineEnd, dice, marker, finalNewline }) {
  if (form !== 'block') return JSON.stringify(value, null, form === 'json' ? indent : 0).replaceAll('\n', lineEnd);
  const document = new Document(value, { compat: 'yaml-1.1' });
  let count = 0;
  visit(document, {
    Value(key, node, path) {
      const roll = dice[count++ % dice.length];
      // The library's own writer mangles blank lines and comments in flow style, and strings that start with white space.
      if (isScalar(node) && typeof node.value === 'string' && (roll === 0 || /^\s/.test(node.value)))
        node.type = 'QUOTE_DOUBLE';
      if (path.some((ancestor) => ancestor.flow) || path.length === 1) return;
      if (roll === 1 && isCollection(node)) node.flow = true;
      if (roll === 2 && isScalar(node) && key !== 'key') node.comment = ` note ${count}`;
      if (roll === 3 && key !== 'value') node.commentBefore = ` note ${count}`;
      if (roll === 4 && key === 'key' && path.at(-2).items[0].key !== node) node.spaceBefore = true;
    },
  });
  const text = `${marker ? '---\n' : ''}${document.toString({ indent, indentSeq, lineWidth: 0, doubleQuotedAsJSON: true })}`;
  const endsInBlock = /[|>][-+\d]*( #.*)?\n( .*\n|\n)*$/.test(text);
  return (finalNewline || endsInBlock ? text : text.slice(0, -1)).replaceAll('\n', lineEnd);
}
