import version from 'virtual:version';
import { analysisParts, analysisSection } from './analyses/parts.js';
import { comparisonParts, valuesBody } from './comparison-parts.js';
import { extraSections } from './extras.js';
import { type Content, type Fact, factList, grid, section, tag, warningList } from './html.js';
import { factsOf, inputLists } from './inputs.js';
import { multilevelParts } from './multilevel-parts.js';
import { type ReportOptions, checkReportOptions } from './options.js';
import { page } from './page.js';
import { runParts } from './run-parts.js';
import { type AnyAnalysis, type Recognised, type ReportSubject, recognise } from './subject.js';

interface Parts {
  name: string;
  /** The answer and its warnings, which come before any section. */
  lead?: Content;
  body?: Content;
  inputs: Content;
}

function partsOf(subject: Recognised, others: Fact[]): Parts {
  const shared = grid(factList(others));
  if (subject.kind === 'values')
    return { name: 'Comparison', body: valuesBody(subject.values), inputs: shared };
  if (subject.kind === 'comparison') {
    const parts = comparisonParts(subject.entries, subject.notRun);
    return { name: 'Comparison', ...parts, inputs: [shared, parts.inputs] };
  }
  const { simulationName: name = 'Multilevel estimate' } = subject.result.metadata;
  if (subject.kind === 'analysis') return { name, ...analysisParts(subject.result, others) };
  const common = { name, inputs: inputLists(subject.result, others) };
  if (subject.kind === 'run') return { ...common, ...runParts(subject.result) };
  if (subject.kind === 'multilevel') return { ...common, ...multilevelParts(subject.result) };
  // The Greeks' section has their warnings.
  if (subject.kind === 'greeks') return common;
  return { ...common, lead: warningList(subject.result.metadata.warnings ?? []) };
}

/**
 * Returns one HTML document with a result's inputs, seed, statistics and charts. It has no script and loads
 * nothing, so it can be mailed or archived. Throws `TypeError` for a subject or option that it does not
 * recognise.
 *
 * @example
 * ```js
 * import { writeFileSync } from 'node:fs';
 * import { defineSimulation } from 'ulam';
 * import { htmlReport } from 'ulam/report';
 *
 * const project = defineSimulation({ sample: (rng) => ({ days: rng.triangular(20, 30, 60) }) });
 * const result = await project.run(10_000, { seed: 1 });
 * writeFileSync('project.html', htmlReport(result, { title: 'Project length' }));
 * console.log('Open project.html in a browser.');
 * ```
 */
export function htmlReport(subject: ReportSubject, options: ReportOptions = {}): string {
  const found = recognise(subject);
  checkReportOptions(options);
  const { title, notes = [], inputs, analyses = [] } = options;
  const parts = partsOf(found, factsOf(inputs));
  const own =
    found.kind === 'greeks' ? { greeks: found.result } : found.kind === 'bands' && { bands: found.result };
  return page(
    title || parts.name,
    notes.map((note) => tag('p', note)),
    parts.lead,
    parts.body,
    analyses.map((each) =>
      analysisSection(each as AnyAnalysis, 'result' in found ? found.result.metadata : {}),
    ),
    extraSections({ ...options, ...own }),
    section('Inputs', parts.inputs),
    tag('footer', `Made with ulam ${version}.`),
  );
}
