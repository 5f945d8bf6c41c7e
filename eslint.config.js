import { posix } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import importX, { createNodeResolver } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

// The folders of src/, lowest first. Each imports only those before it. See docs/architecture.md.
const LAYERS = `base kube devfile cluster sync component catalog convert render platform remote
  load objects build services apply edit deploy loop inspect remove workflows json api ui cli dashboard`.split(/\s+/);

// The outer and the inner loop: neither imports the other.
const SIBLINGS = ['deploy', 'loop'];

// What the front ends may run. Anything else goes through a workflow; types may come from any lower folder.
const FRONT_END_IMPORTS = {
  json: ['base'],
  ui: ['base', 'json'],
  cli: ['base', 'workflows', 'json', 'api', 'ui'],
  dashboard: ['base', 'ui'],
};

/** Returns why `file` may not import code from `imported`. Both are relative to src/. */
function refuseCodeImport(file, imported) {
  const [own, family] = file.split('/');
  const [target, targetFamily] = imported.split('/');
  if (own === 'workflows' && target === own) {
    // create and init are the one pair of commands whose steps are in files beside them.
    if (family === 'create' && targetFamily === family) return undefined;
    return 'A workflow may not import another. Move what they share to a lower folder.';
  }
  if (target === own || (FRONT_END_IMPORTS[own]?.includes(target) ?? true)) return undefined;
  return `${own}/ may import only types from ${target}/.`;
}

const importsOnlyTypes = (node) => (node.importKind ?? node.exportKind) === 'type';

const layerRule = {
  create(context) {
    const [, own, rest] = /[\\/]src[\\/](?!.*[\\/]src[\\/])([^\\/]+)[\\/](.*)$/.exec(context.filename) ?? [];
    if (!LAYERS.includes(own)) return {};
    const toSource = '../'.repeat(rest.split(/[\\/]/).length);
    const check = (node) => {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
      const file = `${own}/${rest.replaceAll('\\', '/')}`;
      const refusal = !importsOnlyTypes(node) && refuseCodeImport(file, posix.join(file, '..', specifier));
      if (refusal) return context.report({ node, message: refusal });
      if (!specifier.startsWith(toSource)) return;
      const target = specifier.slice(toSource.length).split('/')[0];
      const isSibling = target !== own && SIBLINGS.includes(own) && SIBLINGS.includes(target);
      if (!isSibling && LAYERS.indexOf(target) <= LAYERS.indexOf(own)) return;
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

// It looks for the module's name, and so also finds import(), require() and process.getBuiltinModule().
const launcherRule = {
  create: (context) => ({
    'Literal[value=/^(node:)?child_process$/]'(node) {
      if (importsOnlyTypes(node.parent)) return;
      context.report({ node, message: 'Start programs through base/program.ts, which looks them up on PATH only.' });
    },
  }),
};

const ASK_THE_SEAM = 'Ask SYSTEM in base/system.ts, and add a field there if none fits.';
const seamRule = {
  create(context) {
    const report = (node) => context.report({ node, message: ASK_THE_SEAM });
    return {
      "MemberExpression[object.name=/^(process|os)$/][property.name='platform']": report,
      "VariableDeclarator[init.name='process'] Property[key.name='platform']": report,
      'ImportDeclaration[source.value=/^node:(os|process)$/] ImportSpecifier[imported.name=/^(platform|type)$/]':
        report,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', '.cache', 'test/frameworks/projects'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { odo: { rules: { layers: layerRule } }, 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } })],
    },
    rules: {
      'odo/layers': 'error',
      // It follows import() too.
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/base/program.ts'],
    plugins: { 'odo-programs': { rules: { 'one-launcher': launcherRule } } },
    rules: { 'odo-programs/one-launcher': 'error' },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/base/system.ts'],
    plugins: { 'odo-systems': { rules: { 'one-seam': seamRule } } },
    rules: { 'odo-systems/one-seam': 'error' },
  },
  {
    files: ['src/dashboard/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Identifier, JSXIdentifier)[name=/(inner|outer|adjacent)HTML$/i]',
          message: 'Logs and names are text, never markup.',
        },
      ],
    },
  },
  {
    files: ['src/cli/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "CallExpression[callee.object.name='ui'][callee.property.name='result']:not([arguments.0.callee.object.name='json'])",
          message: 'Shape the document in json/, and pass it as json.NAME(data).',
        },
      ],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/ui/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr'].map((property) => ({ object: 'process', property, message: 'Only ui/ prints.' })),
      ],
    },
  },
);
