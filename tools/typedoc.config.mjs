// Makes docs/reference/api from the doc comments, and fails if a public name has none.
import { ENTRIES } from '../scripts/entries.mjs';

const sources = [...ENTRIES.map(({ source }) => source), 'plugin/index'];

export default {
  name: 'API reference',
  entryPoints: sources.map((source) => `../src/${source}.ts`),
  tsconfig: '../tsconfig.json',
  out: '../docs/reference/api',
  plugin: ['typedoc-plugin-markdown', './typedoc-brief.mjs'],
  readme: 'none',
  skipErrorChecking: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  treatWarningsAsErrors: true,
  validation: { notDocumented: true, invalidLink: true, notExported: false },
  requiredToBeDocumented: [
    'Module',
    'Variable',
    'Function',
    'Class',
    'Interface',
    'TypeAlias',
    'Property',
    'Method',
    'Accessor',
  ],
  // Fields of unnamed types that no user reads or writes.
  intentionallyNotDocumented: [
    'ulam.Rng.shuffle.Items.__type.length',
    'ulam.SimulationResult.toJSON.__type.outputs',
    ...['vite', 'rollup', 'esbuild'].map((bundler) => `plugin.${bundler}.__type.__type.name`),
    'plugin.webpack.__type.__type.apply',
    'plugin.esbuild.__type.__type.setup',
  ],
  sort: ['source-order'],
  sortEntryPoints: false,
  groupOrder: ['Constructors', 'Properties', 'Accessors', 'Methods', '*'],

  router: 'module',
  hidePageHeader: true,
  hideBreadcrumbs: true,
  theme: 'brief',
  pageTitleTemplates: { module: ({ name }) => (name === 'ulam' ? name : `ulam/${name}`) },
  // Many headings share a name, so links need anchors of their own.
  useHTMLAnchors: true,
  anchorPrefix: 'api-',
  expandObjects: true,
  expandParameters: true,
  indexFormat: 'table',
  parametersFormat: 'none',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeAliasPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  tableColumnSettings: {
    hideDefaults: true,
    hideModifiers: true,
    hideOverrides: true,
    hideInherited: true,
    hideSources: true,
  },
};
