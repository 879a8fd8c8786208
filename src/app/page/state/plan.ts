// The portfolio's parameters, from its settings and the loaded prices.
import { batch } from '@preact/signals';
import type { CashFlow, MultiAssetParams, ReturnHistory } from 'ulam';
import { estimateGbm } from 'ulam/market';
import { messageOf } from '../engine/protocol.js';
import { whole } from '../format.js';
import type { Phase } from '../phases.js';
import { parseNumber } from './fields.js';
import { derived, read, texts, unwrap } from './settings.js';
import { dataset } from './stock.js';

const MONTHS = 12;
const MAX_AMOUNT = 1e12;

export function setPhases(phases: Phase[]): void {
  texts.phases.value = phases.length > 0 ? JSON.stringify(phases) : '';
}

export function showExamplePlan(): void {
  batch(() => {
    setPhases([
      { kind: 'in', amount: '1,500', pace: '12', from: '0', to: '25', indexed: true },
      { kind: 'out', amount: '3,000', pace: '12', from: '25', to: '', indexed: true },
      { kind: 'in', amount: '2,000', pace: '12', from: '30', to: '', indexed: false },
    ]);
    const settings = { initialValue: '100,000', cashFlow: '0', years: '55', inflation: '2', fee: '0.3' };
    for (const [name, text] of Object.entries(settings)) texts[name as keyof typeof settings].value = text;
  });
}

/** The box that is wrong, and what it allows. */
export function phaseProblem({ amount, pace, from, to }: Phase): [keyof Phase, string] | undefined {
  const [size, start] = [parseNumber(amount), parseNumber(from)];
  if (!(size >= 0 && size <= MAX_AMOUNT))
    return ['amount', `Enter an amount from 0 to ${whole(MAX_AMOUNT)}.`];
  if (!(start >= 0 && start <= 100)) return ['from', 'Enter the years from now, from 0 to 100.'];
  if (pace !== 'once' && to.trim() !== '' && !(parseNumber(to) > start))
    return ['to', 'Enter a later year to stop, or none to go on to the end.'];
  return undefined;
}

function flowOf(phase: Phase, index: number): CashFlow {
  const problem = phaseProblem(phase);
  if (problem) throw new Error(`Phase ${index + 1}: ${problem[1]}`);
  const { kind, pace, to, indexed } = phase;
  const [amount, from] = [parseNumber(phase.amount) * (kind === 'in' ? 1 : -1), parseNumber(phase.from)];
  if (pace === 'once') return { amount, at: from, indexed };
  return { amount, from, to: to.trim() === '' ? undefined : parseNumber(to), perYear: Number(pace), indexed };
}

/** Of all the loaded prices, about a month apart. Daily steps would be twenty times the work. */
export const monthlyReturns = derived((): { returns: number[]; perYear: number } => {
  const { prices } = dataset.value;
  const periodsPerYear = read('periodsPerYear');
  let pace: number;
  try {
    pace = estimateGbm(prices, { periodsPerYear }).periodsPerYear;
  } catch (cause) {
    throw new Error(messageOf(cause).replace('periodsPerYear', 'the setting "Prices a year"'), { cause });
  }
  const stride = Math.max(1, Math.round(pace / MONTHS));
  const closes = prices.closes.filter((_, i, { length }) => (length - 1 - i) % stride === 0);
  if (closes.length < 3)
    throw new Error('Resampling needs at least two months of prices. Load a longer history.');
  return { returns: closes.slice(1).map((close, i) => close / closes[i] - 1), perYear: pace / stride };
});

/** The prices are the stocks'. Bonds have no history, so they earn their return steadily. */
function resampled(weight: number): ReturnHistory {
  const { returns, perYear } = unwrap(monthlyReturns);
  const bond = Math.expm1(read('bondReturn') / perYear);
  const months = read('blockMonths');
  const blockLength = months && Math.max(1, Math.round((months * perYear) / MONTHS));
  if (blockLength && blockLength > returns.length)
    throw new Error(`Blocks: the history has only ${whole((returns.length * MONTHS) / perYear)} months.`);
  return {
    returns: returns.map((stock) => [stock, bond]),
    perYear,
    blockLength,
    weights: [weight, 1 - weight],
  };
}

function investments(): Partial<MultiAssetParams> & { stepsPerYear: number } {
  const weight = read('stockShare');
  if (read('returnsFrom') === 'history') {
    const returnHistory = resampled(weight);
    return { stepsPerYear: returnHistory.perYear, returnHistory };
  }
  const correlation = read('correlation');
  return {
    stepsPerYear: MONTHS,
    assets: [
      { weight, annualReturn: read('stockReturn'), volatility: read('stockVolatility') },
      { weight: 1 - weight, annualReturn: read('bondReturn'), volatility: read('bondVolatility') },
    ],
    correlation: [
      [1, correlation],
      [correlation, 1],
    ],
  };
}

export function readPlan(): Partial<MultiAssetParams> & { years: number; stepsPerYear: number } {
  const [cashFlows, inflation] = [read('phases').map(flowOf), read('inflation')];
  return {
    initialValue: read('initialValue'),
    annualContribution: read('cashFlow'),
    years: read('years'),
    ...(cashFlows.length > 0 && { cashFlows }),
    ...(inflation !== 0 && { annualInflation: inflation, inTodaysMoney: read('money') === 'today' }),
    annualFee: read('fee') || undefined,
    ...investments(),
  };
}
