// What a portfolio refuses, and what it runs with a warning.
import { checkKeys, checkNumber, checkType, describe, isList } from '../../support/check.js';
import { formatNumber } from '../../support/text.js';
import { MAX_STEPS } from '../built-in.js';
import { type CashFlow, paymentCount } from './cash-flows.js';
import { FEW_BLOCKS, type ReturnHistory, blockLengthOf } from './return-history.js';
import { type SavingsParams, stepsPerYearOf } from './savings.js';

const AS_SHARE = '(a share: 0.02 is 2%)';

function checkList(name: string, list: unknown): void {
  if (!isList(list)) throw new TypeError(`${name} must be an array; got ${describe(list)}.`);
}

function checkFlow(flow: CashFlow, i: number): void {
  const name = `cashFlows[${i}]`;
  if (flow?.at === undefined)
    checkKeys(name, flow, ['amount', 'at', 'indexed', 'from', 'to', 'perYear', 'atEnd'], 'field');
  else checkKeys(`${name}, which has "at"`, flow, ['amount', 'at', 'indexed'], 'field');
  const { amount, at = 0, from = 0, to = Infinity, perYear = 1, atEnd = false, indexed = true } = flow;
  checkNumber(`${name}.amount`, amount);
  checkNumber(`${name}.at`, at, { min: 0 });
  checkNumber(`${name}.from`, from, { min: 0 });
  if (to !== Infinity) checkNumber(`${name}.to`, to, { above: from });
  checkNumber(`${name}.perYear`, perYear, { above: 0, max: 366 });
  checkType(`${name}.atEnd`, atEnd, 'boolean');
  checkType(`${name}.indexed`, indexed, 'boolean');
}

export function checkWeights(weights: readonly number[], nameOf: (i: number) => string): void {
  let sum = 0;
  for (const [i, weight] of weights.entries()) sum += checkNumber(nameOf(i), weight, { min: 0, max: 1 });
  if (Math.abs(sum - 1) > 1e-9) throw new RangeError(`The assets' weights must add up to 1; got ${sum}.`);
}

function rowsOf({ returns }: ReturnHistory): number[][] {
  return Array.from<unknown, number[]>(returns, (row) => (isList(row) ? [...row] : [row]) as number[]);
}

/** `assetCount` is absent for the portfolios of one asset, which take no weights. */
function checkHistory(history: ReturnHistory, assetCount?: number): void {
  const name = 'returnHistory';
  checkKeys(
    name,
    history,
    ['returns', 'perYear', 'blockLength', ...(assetCount ? ['weights'] : [])],
    'field',
  );
  const { returns, perYear, weights } = history;
  checkList(`${name}.returns`, returns);
  const max = checkNumber(`${name}.returns.length`, returns.length, { min: 2 });
  checkNumber(`${name}.perYear`, perYear, { above: 0 });
  checkNumber(`${name}.blockLength`, blockLengthOf(history), { integer: true, min: 1, max });
  if (weights !== undefined) {
    checkList(`${name}.weights`, weights);
    checkWeights(weights, (i) => `${name}.weights[${i}]`);
  }
  const width = weights?.length ?? assetCount ?? 1;
  for (const [i, row] of rowsOf(history).entries()) {
    const place = `${name}.returns[${i}]`;
    if (row.length !== width)
      throw new RangeError(`${place} must have ${width}, a return for each asset; got ${row.length}.`);
    for (const value of row) checkNumber(`${place} ${AS_SHARE}`, value, { above: -1 });
  }
}

export function checkSavings(params: SavingsParams, assetCount?: number): void {
  const { years, cashFlows = [], annualInflation = 0, annualFee = 0, inTodaysMoney = false } = params;
  checkNumber('initialValue', params.initialValue, { min: 0 });
  checkNumber('years', years, { min: 0 });
  checkNumber('stepsPerYear', params.stepsPerYear, { above: 0 });
  checkNumber('annualContribution', params.annualContribution);
  checkList('cashFlows', cashFlows);
  for (const [i, flow] of cashFlows.entries()) checkFlow(flow, i);
  checkNumber(`annualInflation ${AS_SHARE}`, annualInflation, { above: -1, below: 1 });
  checkNumber(`annualFee ${AS_SHARE}`, annualFee, { min: 0, below: 1 });
  checkType('inTodaysMoney', inTodaysMoney, 'boolean');
  if (params.returnHistory !== undefined) checkHistory(params.returnHistory, assetCount);
  checkNumber('years × stepsPerYear', years * stepsPerYearOf(params), { min: 0, max: MAX_STEPS });
}

function historyDoubts(history: ReturnHistory, years: number): (string | false)[] {
  const { perYear } = history;
  const rows = rowsOf(history);
  const { length } = rows;
  const blockLength = blockLengthOf(history);
  // A mean or a volatility of over 100% a year.
  const isHuge = (_: number, asset: number): boolean =>
    [1, 2].some(
      (power) => Math.abs(rows.reduce((sum, row) => sum + row[asset] ** power, 0)) * perYear > length,
    );
  return [
    rows[0].some(isHuge) && `The history moves by over 100% a year. Check each return ${AS_SHARE}.`,
    length < FEW_BLOCKS * blockLength &&
      `${length} returns make fewer than ${FEW_BLOCKS} blocks of ${blockLength}, so the paths vary too little.`,
    length < years * perYear &&
      `The history has ${formatNumber(length / perYear, 3)} years and the plan ${formatNumber(years)}. The error bars leave out how far its average return may be from the future's.`,
  ];
}

/** `replaced` names the parameters that were set, but that a history leaves unused. */
export function planDoubts(params: SavingsParams, replaced: string[]): string[] {
  const { years, cashFlows = [], annualInflation, annualFee = 0, inTodaysMoney, returnHistory } = params;
  const isIndexed = params.annualContribution !== 0 || cashFlows.some(({ indexed }) => indexed !== false);
  return [
    ...cashFlows.map(
      (flow, i) =>
        !paymentCount(flow, years) && `cashFlows[${i}] makes no payment in the plan's ${years} years.`,
    ),
    annualFee >= 0.1 && `annualFee takes ${formatNumber(100 * annualFee)}% of the wealth each year.`,
    annualInflation &&
      !isIndexed &&
      !inTodaysMoney &&
      'annualInflation changes nothing without an indexed cash flow or inTodaysMoney.',
    inTodaysMoney &&
      annualInflation === undefined &&
      'inTodaysMoney changes nothing without annualInflation.',
    ...(returnHistory
      ? [
          replaced.length > 0 && `returnHistory is used in place of ${replaced.join(', ')}.`,
          ...historyDoubts(returnHistory, years),
        ]
      : []),
  ].filter((doubt) => typeof doubt === 'string');
}
