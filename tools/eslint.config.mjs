import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of src/ may import only from its own layer and those before it. */
const LAYERS = [
  ['support'],
  ['math'],
  ['random'],
  ['wasm'],
  ['stats'],
  ['compiler'],
  ['backends'],
  ['core'],
  ['simulations'],
  ['distributions'],
  ['analysis'],
  ['charts'],
  ['mlmc'],
  ['mesh'],
  ['market'],
  ['report'],
  ['hpc'],
  ['plugin', 'loader'],
  ['app'],
  ['cli'],
];

const layerRules = LAYERS.slice(0, -1).map((folders, i) => {
  const later = LAYERS.slice(i + 1)
    .flat()
    .join('|');
  const pattern = { regex: `^(\\.\\./)+(${later})/`, message: 'Import only from earlier layers.' };
  return {
    files: folders.map((folder) => `src/${folder}/**`),
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

const PRIVATE_TO_THE_PAGE = {
  regex: `^(node:|ulam/(?!(distributions|analysis|market|report)$)|\\.[./]*(${LAYERS.flat().join('|')}|server|src|dist|build)/(?!transform\\.js$)|(\\.\\./)+index\\.js$)`,
  message:
    "The page may use only 'ulam', its entries for distributions, analysis, market and report, and the plugin's transform.",
};

/** These differ between engines, so they would break the promise of the same bits everywhere. */
const ENGINE_MATH =
  'random exp expm1 log log1p log2 pow cbrt hypot sin cos tan asin acos atan atan2 sinh cosh tanh';

/** TypeScript's parser has no decorators on functions. Spaces keep the columns right. */
const withoutInline = {
  preprocess: (text) => [text.replaceAll('@inline ', ' '.repeat(8))],
  postprocess: (messages) => messages.flat(),
};

export default [
  { ignores: ['**/node_modules', 'build', 'dist', '**/.venv', '**/target', '**/pkg'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { eqeqeq: 'error' } },
  ...layerRules,
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx'] } })],
    },
    // It passes over imports of types alone.
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-restricted-properties': [
        'error',
        ...ENGINE_MATH.split(' ').map((property) => ({ object: 'Math', property, message: 'Use src/math.' })),
      ],
    },
  },
  {
    files: ['src/app/**'],
    ignores: ['src/app/server/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [PRIVATE_TO_THE_PAGE] }],
      // The page only draws with these. Its results come from the library.
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  {
    files: ['**/assembly/**/*.ts'],
    processor: withoutInline,
    rules: {
      // AssemblyScript has 64-bit literals, and one kind of equality.
      'no-loss-of-precision': 'off',
      eqeqeq: 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
];
