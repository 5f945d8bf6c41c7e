import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// What each folder of src/ may import besides base/. See docs/architecture.md.
const below = ['build', 'remote', 'platform', 'cluster', 'render', 'catalog', 'sync', 'component', 'devfile'];
const layers = {
  cli: { uses: ['workflows', 'ui', 'api'] },
  ui: { types: ['workflows'] },
  api: { uses: ['workflows'] },
  workflows: { uses: below },
  build: { uses: ['platform', 'cluster', 'sync'] },
  remote: { types: ['platform'] },
  platform: { uses: ['cluster'], types: ['render'] },
  cluster: {},
  render: { uses: ['component', 'devfile'] },
  catalog: { uses: ['devfile'] },
  sync: {},
  component: { uses: ['devfile'] },
  devfile: {},
  base: {},
};

const layerRule = {
  create(context) {
    const [, own, rest] = /[\\/]src[\\/](?!.*[\\/]src[\\/])([^\\/]+)[\\/](.*)$/.exec(context.filename) ?? [];
    if (!layers[own]) return {};
    const toSource = '../'.repeat(rest.split(/[\\/]/).length);
    const check = (node) => {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith(toSource)) return;
      const target = specifier.slice(toSource.length).split('/')[0];
      const { uses = [], types = [] } = layers[own];
      const typeOnly = node.importKind === 'type' || node.exportKind === 'type';
      if ([own, 'base', ...uses, ...(typeOnly ? types : [])].includes(target)) return;
      context.report({ node, message: `${own}/ may not import ${target}/.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { odo: { rules: { layers: layerRule } } },
    rules: {
      'odo/layers': 'error',
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/ui/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr'].map((property) => ({ object: 'process', property, message: 'Only ui/ prints.' })),
      ],
    },
  },
);
