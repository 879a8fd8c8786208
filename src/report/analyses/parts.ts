// An analysis as a whole report, or as a section of another.
import type { RunMetadata } from '../../core/result/result.js';
import { formatSeed } from '../../core/result/format.js';
import { type Content, type Fact, factList, grid, remark, section, tag, warningList } from '../html.js';
import { factsOf, inputLists, modelFacts } from '../inputs.js';
import { figure } from '../numbers.js';
import { spreadParts } from '../run-parts.js';
import type { AnyAnalysis } from '../subject.js';
import type { Answer } from './answer.js';
import { scenariosAnswer } from './scenarios.js';
import { sensitivityAnswer } from './sensitivity.js';
import { solutionAnswer } from './solution.js';
import { sweepAnswer } from './sweep.js';
import { tailAnswer } from './tail.js';

function answerOf(analysis: AnyAnalysis): Answer {
  switch (analysis.kind) {
    case 'sensitivity':
      return sensitivityAnswer(analysis);
    case 'compare':
      return scenariosAnswer(analysis);
    case 'sweep':
      return sweepAnswer(analysis);
    case 'solve':
      return solutionAnswer(analysis);
    case 'tail':
      return tailAnswer(analysis);
  }
}

function answerSection(
  { heading, figures = [], body, method }: Answer,
  analysis: AnyAnalysis,
  ...more: Content[]
): Content {
  const { nEvaluations, metadata } = analysis;
  return section(
    heading,
    factList(figures, 'figures'),
    warningList(metadata.warnings ?? []),
    body,
    remark(`${method} ${formatSeed(metadata.seed)}, with ${figure(nEvaluations)} evaluations of the model.`),
    more,
  );
}

export function analysisParts(analysis: AnyAnalysis, others: Fact[]): { body: Content; inputs: Content } {
  const answer = answerOf(analysis);
  const { run } = answer;
  const { metadata, nEvaluations, executionTime } = analysis;
  return {
    body: [
      answerSection(answer, analysis),
      run && section(run.heading, spreadParts(run.result, analysis.output)),
    ],
    inputs: inputLists({ metadata, nEvaluations, executionTime }, others),
  };
}

function setupOf(metadata: Partial<RunMetadata>): Fact[] {
  return [
    ...factsOf({ Model: metadata.simulationName, Sampling: metadata.sampling }),
    ...modelFacts(metadata),
  ];
}

/** It lists those of its inputs that are not among the report's own. */
export function analysisSection(analysis: AnyAnalysis, listed: Partial<RunMetadata> = {}): Content {
  const known = new Set(setupOf(listed).map((fact) => JSON.stringify(fact)));
  const own = setupOf(analysis.metadata).filter((fact) => !known.has(JSON.stringify(fact)));
  return answerSection(
    answerOf(analysis),
    analysis,
    own.length > 0 && [tag('h3', 'Its own inputs'), grid(factList(own))],
  );
}
