/**
 * The package's entry points. Each may import only from those before it. `source` is under src/, and `cdn`
 * names the minified ES module, which an entry for Node alone does not have. package.json lists them too.
 */
export const ENTRIES = [
  { name: 'index', specifier: 'ulam', source: 'index', cdn: 'ulam' },
  {
    name: 'distributions',
    specifier: 'ulam/distributions',
    source: 'distributions/index',
    cdn: 'ulam-distributions',
  },
  { name: 'analysis', specifier: 'ulam/analysis', source: 'analysis/index', cdn: 'ulam-analysis' },
  { name: 'mlmc', specifier: 'ulam/mlmc', source: 'mlmc/index', cdn: 'ulam-mlmc' },
  { name: 'mesh', specifier: 'ulam/mesh', source: 'mesh/index', cdn: 'ulam-mesh' },
  { name: 'market', specifier: 'ulam/market', source: 'market/index', cdn: 'ulam-market' },
  { name: 'report', specifier: 'ulam/report', source: 'report/index', cdn: 'ulam-report' },
  { name: 'hpc', specifier: 'ulam/hpc', source: 'hpc/index' },
];
