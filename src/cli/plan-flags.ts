// A portfolio's cash flows, inflation and fee, as people write them.
import { InvalidArgumentError } from 'commander';
import { type CashFlow, paymentCount } from '../simulations/portfolios/cash-flows.js';
import type { SavingsParams } from '../simulations/portfolios/savings.js';
import { describe } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import { type ParameterFlag, parameterFlags, parseNumber, toKebabCase } from './flags.js';
import type { AnySimulation } from './models.js';

const PACES = new Map([
  ['yearly', 1],
  ['quarterly', 4],
  ['monthly', 12],
  ['weekly', 52],
]);
/** They may be written, as in "from year 5" and "in arrears", and mean nothing. */
const FILLERS = ['in', 'year', 'years'];
const FLOW_ADVICE =
  'Write it as in "500 monthly to 25", "-4000 monthly from 25 to 60 fixed" or "50000 at 10".';

/** By shape, since a model's file may import another copy of the library. */
export function isPortfolio(simulation: AnySimulation): boolean {
  return 'percentileBands' in simulation && 'returnHistory' in simulation.defaults;
}

function refuseFlow(cause: string): never {
  throw new InvalidArgumentError(`${cause} ${FLOW_ADVICE}`);
}

function parseFlow(text: string): CashFlow {
  const words = text
    .trim()
    .toLowerCase()
    .split(/\s+/)
    .filter((word) => !FILLERS.includes(word));
  const numberFor = (what: string): number => {
    const word = words.shift() ?? '';
    try {
      return parseNumber(word);
    } catch {
      return refuseFlow(`${what} must be a number without commas or a unit; got ${describe(word)}.`);
    }
  };
  const flow: CashFlow = { amount: numberFor('The amount') };
  const set = <Field extends keyof CashFlow>(field: Field, value: CashFlow[Field], word: string): void => {
    if (field in flow) refuseFlow(`${describe(word)} repeats or contradicts an earlier word.`);
    flow[field] = value;
  };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === 'from' || word === 'to' || word === 'at')
      set(word, numberFor(`The year after "${word}"`), word);
    else if (word === 'every') set('perYear', 1 / numberFor('The years after "every"'), word);
    else if (PACES.has(word)) set('perYear', PACES.get(word), word);
    else if (word === 'fixed') set('indexed', false, word);
    else if (word === 'arrears') set('atEnd', true, word);
    else refuseFlow(`${describe(word)} is not a word of a cash flow.`);
  }
  if (flow.at === undefined && flow.perYear === undefined)
    refuseFlow(
      `Say how often it is paid (${[...PACES.keys()].join(', ')}, or "every 5 years"), or "at" which year.`,
    );
  if (flow.at !== undefined && (flow.from ?? flow.to ?? flow.perYear ?? flow.atEnd) !== undefined)
    refuseFlow('"at" is for a single payment.');
  return flow;
}

function parseFlows(text: string): unknown[] {
  if (!/^\s*[[{]/.test(text)) return text.split(';').map(parseFlow);
  try {
    return [JSON.parse(text)].flat();
  } catch {
    return refuseFlow('That is not JSON.');
  }
}

/** `0.02` or `2%`. */
function parseShare(text: string): number {
  const share = text.endsWith('%')
    ? Number((parseNumber(text.slice(0, -1)) / 100).toPrecision(15))
    : parseNumber(text);
  if (Math.abs(share) < 1) return share;
  throw new InvalidArgumentError(
    'Write a share such as 0.02, or a percentage such as 2%, of less than 100%.',
  );
}

/** They replace the flags that these parameters would get from their defaults. */
export function planFlags({ defaults }: AnySimulation): Record<string, ParameterFlag> {
  const { inTodaysMoney, returnHistory } = parameterFlags({ inTodaysMoney: false, returnHistory: {} });
  const flags = {
    cashFlows: {
      alias: 'cash-flow',
      placeholder: '<flow>',
      parse: parseFlows,
      isRepeatable: true,
      description:
        'a payment in, or out if negative; repeat it for more. Give the amount of each payment, then yearly, ' +
        'quarterly, monthly, weekly or "every 5 years", with "from" and "to" in years from now; or "at" a year. ' +
        'Add "fixed" if it does not grow with inflation, and "in arrears" to pay at each period\'s end, not its ' +
        `start. ${FLOW_ADVICE}`,
    },
    annualInflation: {
      alias: 'inflation',
      placeholder: '<share>',
      parse: parseShare,
      description: "a year, as in 0.02 or 2%. Amounts are in today's money, and grow with it",
    },
    annualFee: {
      alias: 'fee',
      placeholder: '<share>',
      parse: parseShare,
      description: 'the share of wealth that costs take in a year, as in 0.005 or 0.5%',
    },
    inTodaysMoney: { ...inTodaysMoney, description: "give wealth in today's money" },
    returnHistory: {
      ...returnHistory,
      description: '{ returns, perYear }, in place of --resample or --returns',
    },
  };
  return Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => {
      const fallback = defaults[name];
      const own =
        fallback === undefined || typeof fallback === 'object' ? '' : ` (default: ${String(fallback)})`;
      // A subclass's own parameter keeps its flag.
      const wanted = 'alias' in flag ? flag.alias : undefined;
      const alias = Object.keys(defaults).some((key) => toKebabCase(key) === wanted) ? undefined : wanted;
      return [name, { ...flag, alias, description: flag.description + own, group: 'Plan:' }];
    }),
  );
}

function describeFlow(flow: CashFlow, { years, annualInflation }: SavingsParams): string {
  const { amount, at, from = 0, to = years, perYear = 1, atEnd, indexed } = flow;
  const pace =
    [...PACES].find(([, each]) => each === perYear)?.[0] ?? `every ${formatNumber(1 / perYear)} years`;
  const dates =
    at === undefined
      ? `${pace} in ${atEnd ? 'arrears' : 'advance'}, from year ${formatNumber(from)} to ${formatNumber(to)} ` +
        `(${formatNumber(paymentCount(flow, years))} in all)`
      : `at year ${formatNumber(at)}`;
  const growth = !annualInflation ? '' : indexed === false ? ', fixed' : ', growing with inflation';
  return `${amount < 0 ? 'Take out' : 'Pay in'} ${formatNumber(Math.abs(amount), 10)} ${dates}${growth}`;
}

/** A valid plan in words, so that a misread flag shows. Nothing for a model without one. */
export function describePlan(simulation: AnySimulation, given: Record<string, unknown>): string[] {
  if (!isPortfolio(simulation)) return [];
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  const params = { ...simulation.defaults, ...Object.fromEntries(set) } as unknown as SavingsParams;
  const { cashFlows = [], annualInflation, inTodaysMoney } = params;
  const money = inTodaysMoney
    ? "Wealth is in today's money."
    : 'Wealth is in the money of its own date. --in-todays-money takes inflation off.';
  return [
    ...cashFlows.map((flow, i) => `Cash flow ${i}: ${describeFlow(flow, params)}.`),
    ...(annualInflation ? [money] : []),
  ];
}
