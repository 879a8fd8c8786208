// Every setting: its name in the address, its label, its default, and how its text is read.
import { MAX_HISTORY } from '../../listing.js';
import { parseChanges } from '../parameters.js';
import { parsePhases } from '../phases.js';
import { EXAMPLE_MODEL } from './example-model.js';

interface Range {
  min: number;
  max: number;
  /** Of a slider. */
  step?: number;
  integer?: boolean;
}

export interface Field<Value = unknown> {
  kind: 'number' | 'choice' | 'toggle' | 'text';
  label: string;
  initial: string;
  unit?: string;
  range?: Range;
  choices?: Record<string, string>;
  /** Throws an error that says what is allowed. */
  parse(text: string): Value;
}

const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Reads 1e6, 1,000,000, 1 000 000 and 0,25. Gives NaN for what is not a number. */
export function parseNumber(text: string): number {
  const bare = text.replace(/[\s_]/g, '').replace('−', '-');
  const plain = GROUPED.test(bare) ? bare.replaceAll(',', '') : bare.replace(',', '.');
  return DECIMAL.test(plain) ? Number(plain) : NaN;
}

/** A percentage is read as a share. */
function number(label: string, initial: number | '', range: Range, unit?: string): Field<number> {
  const { min, max, integer } = range;
  const parse = (text: string): number => {
    const value = parseNumber(unit === '%' ? text.replace(/%\s*$/, '') : text);
    if (value >= min && value <= max && (!integer || Number.isInteger(value)))
      return unit === '%' ? value / 100 : value;
    const [from, to] = [min, max].map((end) => end.toLocaleString('en-US', { maximumFractionDigits: 9 }));
    throw new RangeError(`Enter a ${integer ? 'whole ' : ''}number from ${from} to ${to}.`);
  };
  return { kind: 'number', label, initial: initial.toLocaleString('en-US'), unit, range, parse };
}

function count(label: string, initial: number, min: number, max: number, unit?: string): Field<number> {
  return number(label, initial, { min, max, integer: true }, unit);
}

function optional(label: string, range: Range, unit?: string): Field<number | undefined> {
  const field = number(label, '', range, unit);
  return { ...field, parse: (text) => (text.trim() === '' ? undefined : field.parse(text)) };
}

/** It may be left empty. */
function anyNumber(label: string): Field<number | undefined> {
  const parse = (text: string): number | undefined => {
    if (text.trim() === '') return undefined;
    if (Number.isFinite(parseNumber(text))) return parseNumber(text);
    throw new RangeError('Enter a number.');
  };
  return { kind: 'number', label, initial: '', parse };
}

/** The first choice is the default. */
function choice<Value extends string>(label: string, choices: Record<Value, string>): Field<Value> {
  const parse = (text: string): Value => {
    if (Object.hasOwn(choices, text)) return text as Value;
    throw new RangeError('Choose from the list.');
  };
  return { kind: 'choice', label, initial: Object.keys(choices)[0], choices, parse };
}

function toggle(label: string): Field<boolean> {
  return { kind: 'toggle', label, initial: 'on', parse: (text) => text === 'on' };
}

function text(label: string, initial: string): Field<string> {
  return { kind: 'text', label, initial, parse: (value) => value };
}

const RETURN = { min: -100, max: 100 };
const VOLATILITY = { min: 0, max: 500 };
const PRICE = { min: 1e-9, max: 1e9 };

export const FIELDS = {
  ticker: text('Ticker', ''),
  history: count('History', 252, 30, MAX_HISTORY, 'prices'),
  periodsPerYear: optional('Prices a year', { min: 1, max: 366 }),
  drift: optional('Drift', { min: -500, max: 500 }, '%'),
  volatility: optional('Volatility', VOLATILITY, '%'),
  dividendYield: optional('Dividend yield', { min: 0, max: 50 }, '%'),

  horizon: number('Horizon', 1, { min: 0.1, max: 10 }, 'years'),
  stepsPerYear: count('Steps a year', 252, 1, 365),
  paths: count('Paths drawn', 100, 10, 1000),

  simulations: count('Simulations', 10_000, 100, 1e8),
  seed: count('Seed', 42, 0, 999_999),
  sampling: choice('Sampling', {
    random: 'Random',
    antithetic: 'Antithetic',
    sobol: 'Sobol',
    'latin-hypercube': 'Latin hypercube',
  }),
  backend: choice('Backend', {
    auto: 'Automatic',
    sequential: 'One thread',
    thread: 'All cores',
    webgpu: 'WebGPU',
  }),

  confidence: number('Confidence', 95, { min: 80, max: 99 }, '%'),
  ciMethod: choice('Interval', { auto: 'Automatic', z: 'Normal (z)', t: 'Student (t)' }),
  bootstrap: choice('Bootstrap', { percentile: 'Percentile', bca: 'BCa', off: 'Off' }),
  resamples: count('Resamples', 10_000, 100, 100_000),
  nanPolicy: choice('NaN samples', { omit: 'Omit', propagate: 'Propagate', raise: 'Fail' }),

  strikeBasis: choice('Strike as', { percent: '% of spot', amount: 'An amount' }),
  strikePercent: number('Strike', 100, { min: 50, max: 150 }, '%'),
  strike: number('Strike', 100, PRICE),
  maturity: number('Maturity', 0.25, { min: 0.01, max: 2 }, 'years'),
  rate: number('Risk-free rate', 5, { min: 0, max: 20 }, '%'),
  american: toggle('American options'),
  exerciseDates: count('Exercise dates', 50, 2, 500),
  greeks: toggle('Greeks'),
  surfaces: toggle('Surfaces'),
  reportGreeks: choice('Greeks of', {
    'european-call': 'European call',
    'european-put': 'European put',
    'american-call': 'American call',
    'american-put': 'American put',
  }),
  surface: choice('Height', {
    price: 'Price',
    delta: 'Delta',
    gamma: 'Gamma',
    vega: 'Vega',
    theta: 'Theta',
    rho: 'Rho',
  }),

  spotShift: number('Stock price', 0, { min: -50, max: 50, step: 0.5 }, '%'),
  volatilityFactor: number('Volatility', 1, { min: 0.5, max: 2, step: 0.01 }),
  timePassed: number('Time passed', 0, { min: 0, max: 99, step: 1 }, '%'),

  initialValue: number('Initial value', 1_000_000, { min: 0, max: 1e12 }),
  cashFlow: number('Cash flow', -40_000, { min: -1e12, max: 1e12 }, 'a year'),
  years: number('Years', 30, { min: 1, max: 100 }),
  phases: { ...text('Phases', ''), parse: parsePhases },
  inflation: number('Inflation', 0, { min: -20, max: 50 }, '%'),
  money: choice('Wealth in', { today: "Today's money", future: 'Future money' }),
  fee: number('Yearly fee', 0, { min: 0, max: 20 }, '%'),
  returnsFrom: choice('Returns', { model: 'Lognormal', history: 'Loaded history' }),
  blockMonths: optional('Blocks', { min: 1, max: 600, integer: true }, 'months'),
  stockShare: number('In stocks', 60, { min: 0, max: 100 }, '%'),
  stockReturn: number('Stock return', 7, RETURN, '%'),
  stockVolatility: number('Stock volatility', 20, VOLATILITY, '%'),
  bondReturn: number('Bond return', 3, RETURN, '%'),
  bondVolatility: number('Bond volatility', 5, VOLATILITY, '%'),
  correlation: number('Correlation', 0.1, { min: -0.99, max: 0.99 }),

  calculatorSpot: number('Stock price', 100, PRICE),
  calculatorStrike: number('Strike', 100, PRICE),
  calculatorMaturity: number('Maturity', 1, { min: 0.0001, max: 100 }, 'years'),
  calculatorRate: number('Risk-free rate', 5, RETURN, '%'),
  calculatorYield: number('Dividend yield', 0, RETURN, '%'),
  calculatorVolatility: number('Volatility', 20, VOLATILITY, '%'),
  quotedType: choice('Option', { call: 'Call', put: 'Put' }),
  quotedPrice: optional('Market price', { min: 0, max: 1e9 }),

  code: text('Model', EXAMPLE_MODEL),
  params: { ...text('Parameters', ''), parse: parseChanges },
  output: text('Output', ''),
  sweep: text('Sweep', ''),
  sweepFrom: anyNumber('From'),
  sweepTo: anyNumber('To'),
};

export type FieldName = keyof typeof FIELDS;
export type ValueOf<Name extends FieldName> = ReturnType<(typeof FIELDS)[Name]['parse']>;

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];
