// Writes expressions in WGSL, each in the narrowest form that holds it.
import { constant, isConstant } from '../ir/build.js';
import { type Expr, type Operator, type Table, capacityOf } from '../ir/program.js';
import { RANK, type Ranks, rankOfNumber } from './ranks.js';
import type { Storage } from './storage.js';
import {
  type Form,
  convert,
  encode,
  formOf,
  fromWords,
  isTooLarge,
  isTooSmall,
  literal,
  outOfRange,
  toSingle,
  wordsIn,
} from './wgsl-numbers.js';

type Operation = Extract<Expr, { kind: 'operation' }>;

const SYMBOLS: Partial<Record<Operator, string>> = {
  add: '+',
  subtract: '-',
  multiply: '*',
  less: '<',
  lessOrEqual: '<=',
  equal: '==',
  and: '&',
  or: '|',
};
const BIT_SYMBOLS: Partial<Record<Operator, string>> = { bitAnd: '&', bitOr: '|', bitXor: '^', imul: '*' };
const DIRECTIONS = { floor: -1, trunc: 0, ceil: 1 };

/** A number beyond the range of f32 may be a bound, but would spoil a sum or a product. */
function checkRange({ operator, operands }: Operation): void {
  const isSum = operator === 'add' || operator === 'subtract';
  if (!isSum && !['multiply', 'divide', 'remainder'].includes(operator)) return;
  for (const operand of operands)
    if ('value' in operand && (isTooLarge(operand.value) || (!isSum && isTooSmall(operand.value))))
      throw outOfRange(operand.value);
}

export class WgslExpressions {
  readonly #storage: Storage;
  readonly #ranks: Ranks;

  constructor(storage: Storage, ranks: Ranks) {
    this.#storage = storage;
    this.#ranks = ranks;
  }

  formOf(expr: Expr): Form {
    return formOf(this.#ranks.of(expr));
  }

  /** A boolean ignores `form`. */
  write(expr: Expr, form = this.formOf(expr)): string {
    if (expr.kind === 'constant')
      return expr.type === 'boolean' ? String(expr.value === 1) : literal(expr.value, form);
    const text = this.#inOwnForm(expr);
    return expr.type === 'boolean' ? text : convert(text, this.formOf(expr), form);
  }

  /** A private array's element, or each of an element's words in a buffer. */
  element(table: Table, index: Expr, form: Form): string | ((word: number) => string) {
    const { values } = table;
    const last = Math.max(0, capacityOf(table) - 1);
    const at = `min(u32(${this.write(index, 'i32')}), ${last}u)`;
    const slot = (first: number, word: number): string => `${first + word}u + ${wordsIn(form)}u * ${at}`;
    if (table.kind === 'output') return (word) => `output.words[place(${slot(0, word)})]`;
    if (values) {
      const first = this.#storage.placeOfData(values, () => {
        const excessive = Array.from(values).find(isTooLarge);
        if (excessive) throw outOfRange(excessive);
        return encode(values, form);
      });
      return (word) => `data[${slot(first, word)}]`;
    }
    const place = this.#storage.placeOfLocal(
      table,
      wordsIn(form),
      (name, length) => `var ${name}: array<${form}, ${length}>;`,
    );
    return typeof place === 'string' ? `${place}[${at}]` : (word) => `scratch[place(${slot(place, word)})]`;
  }

  #inOwnForm(expr: Exclude<Expr, { kind: 'constant' }>): string {
    const form = this.formOf(expr);
    switch (expr.kind) {
      case 'variable':
        return this.#storage.nameOf(
          expr,
          (name) => `var ${name}: ${expr.type === 'boolean' ? 'bool' : form};`,
        );
      case 'argument':
        return this.#storage.nameOf(expr, (name) => {
          const first = this.#storage.add(encode([form === 'f32' ? toSingle(expr.value) : expr.value], form));
          return `let ${name} = ${fromWords(form, (word) => `data[${first + word}]`)};`;
        });
      case 'load': {
        const element = this.element(expr.table, expr.index, form);
        return typeof element === 'string' ? element : fromWords(form, element);
      }
      case 'operation':
        checkRange(expr);
        return expr.type === 'boolean' ? this.#test(expr) : this.#arithmetic(expr, form);
    }
  }

  #apply({ operator, operands }: Operation, form: Form): string {
    const texts = operands.map((operand) => this.write(operand, form));
    if (operator === 'select') return `select(${texts[2]}, ${texts[1]}, ${texts[0]})`;
    if (form === 'vec2u') return `${operator}Whole(${texts.join(', ')})`;
    if (operator in SYMBOLS) return `(${texts.join(` ${SYMBOLS[operator]} `)})`;
    if (operator === 'negate' || operator === 'not') return `(${operator === 'not' ? '!' : '-'}${texts[0]})`;
    return `${operator}${form === 'i32' || operator === 'abs' ? '' : 'Real'}(${texts.join(', ')})`;
  }

  #test(expr: Operation): string {
    const { operator, operands } = expr;
    const [a, b] = operands;
    const form = formOf(Math.max(...operands.map((operand) => this.#ranks.of(operand))));
    if (form === 'f32' && operator === 'equal' && a === b) return `(!isNotNumber(${this.write(a)}))`;
    const isSize = a.kind === 'operation' && a.operator === 'abs';
    if (form === 'f32' && operator === 'less' && isSize && isConstant(b, Infinity))
      return `isBounded(${this.write(a)})`;
    return this.#apply(expr, form);
  }

  #arithmetic(expr: Operation, form: Form): string {
    const { operator, operands } = expr;
    const [a] = operands;
    if (operator in BIT_SYMBOLS)
      return `(${operands.map((operand) => this.#int32(operand)).join(` ${BIT_SYMBOLS[operator]} `)})`;
    if (operator === 'floor' || operator === 'ceil' || operator === 'trunc')
      return this.#rounded(operator, a);
    if (operator === 'powerOfTwo') return `vec2u(1u << u32(${this.write(a, 'i32')}), 0u)`;
    return operator === 'fround' ? this.write(a, 'f32') : this.#apply(expr, form);
  }

  #int32(expr: Expr): string {
    if (expr.kind === 'constant' || this.formOf(expr) === 'i32') return this.write(expr, 'i32');
    return `intOfWhole(${this.formOf(expr) === 'f32' ? this.#rounded('trunc', expr) : this.write(expr)})`;
  }

  /** A quotient of whole numbers is rounded exactly, without passing through f32. */
  #rounded(way: keyof typeof DIRECTIONS, expr: Expr): string {
    const rank = this.#ranks.of(expr);
    if (rank <= RANK.whole) return this.write(expr);
    const [top, bottom] =
      rank === RANK.mixed ? [expr, constant(1)] : this.#fraction(this.#ranks.definitionOf(expr));
    if (!top || this.formOf(top) === 'f32' || this.formOf(bottom) === 'f32')
      return `wholeOfReal(${way}(${this.write(expr)}))`;
    // This is `rng.integer`, for which the general division is slow to compile.
    if (
      way === 'floor' &&
      this.#ranks.isDrawnWord(top) &&
      'value' in bottom &&
      bottom.value >>> 0 === (bottom.value || NaN)
    )
      return `vec2u(${this.write(top)}.x / ${this.write(bottom, 'vec2u')}.x, 0u)`;
    const bits = bottom.kind === 'constant' ? 31 - Math.clz32(bottom.value) : 0;
    return way === 'floor' && bits > 0 && isConstant(bottom, (1 << bits) >>> 0)
      ? `shiftWhole(${this.write(top, 'vec2u')}, ${bits}u)`
      : `quotientWhole(${this.write(top, 'vec2u')}, ${this.write(bottom, 'vec2u')}, ${DIRECTIONS[way]})`;
  }

  /** A division by a power of two has become a product by now. */
  #fraction(expr: Expr): Expr[] {
    if (expr.kind !== 'operation') return [];
    if (expr.operator === 'divide') return expr.operands;
    const [top, factor] = expr.operands;
    if (expr.operator !== 'multiply' || factor.kind !== 'constant') return [];
    const divisor = 1 / factor.value;
    const isPowerOfTwo = rankOfNumber(divisor) < RANK.real && /^-?10*$/.test(divisor.toString(2));
    return isPowerOfTwo ? [top, constant(divisor)] : [];
  }
}
