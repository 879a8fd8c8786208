// Writes expressions as C on the vectors of native/vectors.h. Only names of our own and integers reach the text.
import { isConstant } from '../ir/build.js';
import type { Expr, Operator, Store, Table } from '../ir/program.js';
import type { Frame } from '../lanes/encoder.js';
import type { Half } from '../lanes/locals.js';

type Operation = Extract<Expr, { kind: 'operation' }>;

// prettier-ignore
const FUNCTIONS: Partial<Record<Operator, string>> = {
  abs: 'absolute', sqrt: 'square_root', floor: 'round_down', ceil: 'round_up', trunc: 'round_in', fround: 'to_single',
  min: 'minimum', max: 'maximum', exp: 'exponential', log: 'logarithm', powerOfTwo: 'power_of_two',
  and: 'both', or: 'either', not: 'opposite', negate: '-',
};
const ARITHMETIC: Partial<Record<Operator, string>> = { add: '+', subtract: '-', multiply: '*', divide: '/' };
const COMPARISONS: Partial<Record<Operator, string>> = { less: '<', lessOrEqual: '<=', equal: '==' };
const BITWISE: Partial<Record<Operator, string>> = { bitAnd: '&', bitOr: '|', bitXor: '^', imul: '*' };

/** Each `exp` or `log` that is written out adds about 10 ms to the build. */
const MAX_INLINED = 32;
const MAX_HELD = 48;

export const nameOf = (local: number): string => `v${local}`;
export const maskOf = (isSet: boolean): string => (isSet ? 'opposite(splat(0))' : 'splat(0)');

export class Expressions {
  readonly #frame: Frame;
  /** The places of the numbers that are loaded once, before the first group. */
  readonly #held = new Set<number>();
  #inlined = 0;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  prologue(): string[] {
    return [...this.#held].map((at) => `const Real k${at} = splat(memory[${at}]);`);
  }

  write(expr: Expr, half: Half): string {
    if (expr.kind === 'variable') return nameOf(this.#frame.locals.of(expr)[half]);
    if (expr.kind === 'load') return this.#load(expr.table, expr.index, half);
    if (expr.kind === 'operation') return this.#operation(expr, half);
    if (expr.type === 'boolean' || isConstant(expr, 0)) return maskOf(expr.value === 1);
    const at = this.#frame.memory.addressOf(expr) / 8;
    if (this.#held.size < MAX_HELD) this.#held.add(at);
    return this.#held.has(at) ? `k${at}` : `splat(memory[${at}])`;
  }

  condition(test: Expr): string {
    if (test.kind === 'operation' && test.operator === 'not') return `!(${this.condition(test.operands[0])})`;
    if (test.kind !== 'operation' || !COMPARISONS[test.operator]) return `any(${this.write(test, 0)})`;
    return test.operands
      .map((operand) => `${this.write(operand, 0)}[0]`)
      .join(` ${COMPARISONS[test.operator]} `);
  }

  /** `mask` names the lanes that may change, if not all may. */
  store({ table, index, value }: Store, half: Half, mask: string | undefined): string {
    const fresh = this.write(value, half);
    const stored = mask ? `choose(${fresh}, ${this.#load(table, index, half)}, ${mask})` : fresh;
    const { at, places } = this.#address(table, index, half);
    return places ? `scatter(${at}, ${places}, ${stored});` : `store(${at}, ${stored});`;
  }

  #load(table: Table, index: Expr, half: Half): string {
    const { at, places } = this.#address(table, index, half);
    if (places) return `gather(${at}, ${places})`;
    return table.values ? `splat(*(${at}))` : `load(${at})`;
  }

  /** A pointer, and each lane's distance from it if the index varies. */
  #address(table: Table, index: Expr, half: Half): { at: string; places?: string } {
    const { address, stride, laneStride, bounds } = this.#frame.memory.placeOf(table);
    const group = table.kind === 'output' ? ' + group' : '';
    const start = `memory + ${address / 8}${group}${laneStride && half ? ' + HALF' : ''}`;
    const fixedLast = Math.max(0, table.length - 1);
    if (index.kind === 'constant' && !bounds)
      return { at: `${start} + ${(Math.min(index.value >>> 0, fixedLast) * stride) / 8}` };
    const bound = (at: number): string => `(bits_of(memory[${at}]) & LOW_WORD)`;
    const last = bounds ? bound(bounds / 8) : fixedLast;
    const at = bounds ? `${start} + ${bound(bounds / 8 + 1)} * ${stride / 8}` : start;
    const place = `(${this.write(index, half)}, ${last})`;
    if (!this.#frame.divergence.isVarying(index)) return { at: `${at} + place_of${place} * ${stride / 8}` };
    const spaced = `multiply_words(places_of${place}, wide(${stride / 8})) + HALF_NUMBERS`;
    return { at, places: laneStride ? spaced : `places_of${place}` };
  }

  #int32(expr: Expr, half: Half): string {
    if (expr.kind === 'constant') return `wide(${expr.value >>> 0}u)`;
    if (expr.kind !== 'operation' || !BITWISE[expr.operator]) return `to_int32(${this.write(expr, half)})`;
    const [a, b] = expr.operands.map((operand) => this.#int32(operand, half));
    return expr.operator === 'imul' ? `multiply_words(${a}, ${b})` : `(${a} ${BITWISE[expr.operator]} ${b})`;
  }

  #operation(expr: Operation, half: Half): string {
    const { operator, operands } = expr;
    if (BITWISE[operator]) return `from_int32(${this.#int32(expr, half)})`;
    const written = operands.map((operand) => this.write(operand, half));
    const [a, b, c] = written;
    if (ARITHMETIC[operator]) return `(${a} ${ARITHMETIC[operator]} ${b})`;
    if (COMPARISONS[operator]) return `((Real)(${a} ${COMPARISONS[operator]} ${b}))`;
    if (operator === 'select') return `choose(${b}, ${c}, ${a})`;
    // The commonest maximum needs one comparison. Adding 0 turns -0 into 0.
    if (operator === 'max' && operands.some((operand) => isConstant(operand, 0)))
      return `(greater(${isConstant(operands[0], 0) ? b : a}, splat(0)) + 0.0)`;
    const isApart = (operator === 'exp' || operator === 'log') && this.#inlined++ >= MAX_INLINED;
    return `(${FUNCTIONS[operator]}${isApart ? '_apart' : ''}(${written.join(', ')}))`;
  }
}
