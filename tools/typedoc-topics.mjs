// Arranges each page of the reference by topic. A name goes under the first topic that matches its file in src/.
import { ReflectionKind } from 'typedoc';

/** For each entry point: a heading, its files, and its guide under docs/. */
const TOPICS = {
  ulam: [
    ['Simulations', /^core\/(model|plan)|^backends\/runners/, 'guides/running'],
    ['Results', /^core|^stats\/(categories|trace)/, 'guides/running'],
    ['Random numbers', /^(random|wasm|math)/, 'reference/random'],
    ['Statistics', /^stats/, 'guides/statistics'],
    ['Option pricing', /^simulations\/options/, 'guides/options'],
    ['Portfolios and other models', /^simulations/, 'guides/portfolios'],
    ['Backends', /^backends/, 'guides/backends'],
    ['Errors', /^support/, 'guides/running'],
  ],
  distributions: [
    ['Distributions', /^(?!distributions\/fit)/, 'guides/inputs'],
    ['Fitting to data', /./, 'guides/inputs'],
  ],
  analysis: [['Analyses', /./, 'guides/analysis']],
  mlmc: [
    ['Multilevel runs', /^(?!.*(quantities|store|tally|bas[ei]s|density|eigen))/, 'guides/multilevel'],
    ['Quantities', /quantities|tally/, 'guides/multilevel'],
    ['Stores', /store/, 'guides/storage'],
    ['Densities', /./, 'guides/densities'],
  ],
  mesh: [
    ['Meshes', /^(?!mesh\/fields)/, 'guides/meshes'],
    ['Random fields', /./, 'guides/fields'],
  ],
  market: [['Prices and tables', /./, 'guides/market']],
  report: [['Reports', /./, 'guides/reports']],
  hpc: [
    ['Stores', /^hpc\/store/, 'guides/storage'],
    ['External solvers', /^hpc\/(external|flow)/, 'guides/solvers'],
    ['Clusters', /^hpc\/cluster/, 'guides/clusters'],
    ['Queues', /^hpc\/queue/, 'guides/queue'],
  ],
  plugin: [['Bundler plugins', /./, 'guides/web']],
};

/** The path of the file that declares a name, within src/. */
export const fileOf = (reflection) =>
  reflection.project.getSymbolIdFromReflection(reflection).packagePath.replace(/^src\//, '');

const hasExample = (member) =>
  [member, ...(member.signatures ?? [])].some(({ comment }) => comment?.getTag('@example'));

const isValue = (member) => !member.kindOf([ReflectionKind.Interface, ReflectionKind.TypeAlias]);

/** The main entry points are those with examples. They come first, and types last. */
const rank = (member) => (hasExample(member) ? 0 : 2) + (isValue(member) ? 0 : 1);
const byRank = (a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, 'en');

/** An entry point's topics, each with its exports. */
export function topicsOf(module) {
  const topics = TOPICS[module.name].map(([title, files, guide]) => ({ title, files, guide, members: [] }));
  for (const member of module.children.toSorted(byRank)) {
    const topic = topics.find(({ files }) => files.test(fileOf(member)));
    if (!topic) throw new Error(`No topic of ${module.name} covers ${fileOf(member)}.`);
    topic.members.push(member);
  }
  return topics;
}
