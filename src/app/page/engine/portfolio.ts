// A savings or retirement plan.
import { type MultiAssetParams, MultiAssetPortfolioSimulation, type PercentileBands } from 'ulam';
import { keep } from './kept.js';
import type { TaskContext } from './protocol.js';
import {
  type Described,
  MAX_BAND_SAMPLES,
  type RunFacts,
  type RunRequest,
  describe,
  factsOf,
  runOptions,
  samplingOptions,
} from './runs.js';

interface PortfolioRequest extends RunRequest {
  plan: Partial<MultiAssetParams>;
}

interface Portfolio {
  facts: RunFacts;
  wealth: Described;
  ruined: Described;
  maxDrawdown: Described;
  yearsLasted?: Described;
  bands: PercentileBands;
  bandSamples: number;
}

export async function portfolio(request: PortfolioRequest, { stage }: TaskContext): Promise<Portfolio> {
  const simulation = new MultiAssetPortfolioSimulation(request.plan);
  const options = { ...runOptions(request), ...stage('Simulating the plan') };
  const result = await simulation.run(request.simulations, options);
  const bandSamples = Math.min(request.simulations, MAX_BAND_SAMPLES);
  const bands = await simulation.percentileBands(bandSamples, {
    ...samplingOptions(request),
    intervals: 60,
    ...stage('Percentile fan'),
  });
  keep('portfolio', { Portfolio: result });
  const { wealth, ruined, maxDrawdown, yearsLasted } = result.outputs;
  return {
    facts: factsOf(result),
    wealth: describe(wealth, 1),
    ruined: describe(ruined),
    maxDrawdown: describe(maxDrawdown, 0),
    yearsLasted: yearsLasted && describe(yearsLasted, 0),
    bands,
    bandSamples,
  };
}
