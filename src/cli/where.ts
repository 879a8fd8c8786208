// `ulam run --where`: the samples of a result that meet a condition.
import { type OutputResult, isText } from '../core/result/output-result.js';
import type { SimulationResult } from '../core/result/result.js';
import { describe, suggestion } from '../support/check.js';
import type { Condition, Operand, Operator, Value } from './condition.js';

type Result = SimulationResult<object, unknown, unknown>;
type Reader<T> = (sample: object) => T;

interface Named {
  column: OutputResult<unknown>;
  /** The keys that lead to it in a sample. */
  path: string[];
}

const LISTED_NAMES = 12;
const ORDERS: Partial<Record<Operator, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** By shape, since the model may import another copy of the library. */
function namesIn(part: object, path: string[] = []): [string, Named][] {
  if (typeof (part as OutputResult).toArray === 'function')
    return [[(part as OutputResult).name, { column: part as OutputResult, path }]];
  return Object.entries(part).flatMap(([key, inner]) => namesIn(inner as object, [...path, key]));
}

function lookUp(name: string, names: Map<string, Named>): Named {
  const found = names.get(name);
  if (found) return found;
  const known = [...names.keys()];
  const listed = known.slice(0, LISTED_NAMES).join(', ') + (known.length > LISTED_NAMES ? ', …' : '');
  throw new Error(
    `--where names ${describe(name)}, which is no output or input.${suggestion(name, known)} There are: ${listed}. Text needs quotes.`,
  );
}

function compile(condition: Condition, names: Map<string, Named>): Reader<boolean> {
  if (condition.kind === 'not') {
    const holds = compile(condition.part, names);
    return (sample) => !holds(sample);
  }
  if (condition.kind === 'compare')
    return comparison(condition.operator, [condition.left, condition.right], names);
  const parts = condition.parts.map((part) => compile(part, names));
  const quantifier = condition.kind === 'and' ? 'every' : 'some';
  return (sample) => parts[quantifier]((holds) => holds(sample));
}

function comparison(operator: Operator, operands: Operand[], names: Map<string, Named>): Reader<boolean> {
  const [left, right] = operands.map((operand): Reader<Value> => {
    if ('value' in operand) return () => operand.value;
    const { path } = lookUp(operand.name, names);
    return (sample) => path.reduce((part, key) => Reflect.get(part, key), sample) as unknown as Value;
  });
  const texts = operands.map((operand) =>
    'value' in operand ? typeof operand.value === 'string' : isText(lookUp(operand.name, names).column),
  );
  const hasNull = operands.some((operand) => 'value' in operand && operand.value === null);
  const order = ORDERS[operator];
  if (order ? hasNull || texts.includes(true) : !hasNull && texts[0] !== texts[1]) {
    const [a, b] = operands.map((operand) => ('value' in operand ? describe(operand.value) : operand.name));
    const cause = order ? 'only numbers have an order' : 'it compares text with a number';
    throw new Error(`--where cannot test ${a} ${operator} ${b}, since ${cause}.`);
  }
  // A null meets no comparison but one with null. JavaScript would take it for 0.
  return (sample) => {
    const [a, b] = [left(sample), right(sample)];
    if (!hasNull && (a === null || b === null)) return false;
    return order ? order(a as number, b as number) : (a === b) === (operator === '==');
  };
}

export function where<Whole extends Result>(result: Whole, condition: Condition, text: string): Whole {
  const holds = compile(condition, new Map(namesIn({ ...result.inputs, ...result.outputs })));
  // The result shows its condition as the function's text.
  return result.where(Object.assign(holds, { toString: () => text })) as Whole;
}
