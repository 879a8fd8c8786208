// Turns a program into CUDA C. Every operation is the double one that WebAssembly does, so the bits are the same.
import prelude from 'virtual:cuda-prelude';
import withAddons from 'virtual:with-addons';
import { EXP_TABLE } from '../../math/exp-table.js';
import type { Stream } from '../../random/scramble.js';
import { noCudaError } from '../../support/no-cuda.js';
import {
  type Assign,
  type Draw,
  type Expr,
  type Operator,
  type Program,
  type Store,
  type Table,
  capacityOf,
} from '../ir/program.js';
import type { DeviceCode } from './kernel.js';
import { StatementWriter, type Syntax } from './statements.js';
import { Storage } from './storage.js';

const bitwise = (symbol: string): string => `(double)(int)(wordOf(#) ${symbol} wordOf(#))`;

/** Each # is an operand. `remainder` is only in single-precision programs. */
const FORMS: Record<Exclude<Operator, 'remainder'>, string> = {
  add: '(# + #)',
  subtract: '(# - #)',
  multiply: '(# * #)',
  divide: '(# / #)',
  min: 'minOf(#, #)',
  max: 'maxOf(#, #)',
  negate: '(-#)',
  abs: 'fabs(#)',
  sqrt: 'sqrt(#)',
  floor: 'floor(#)',
  ceil: 'ceil(#)',
  trunc: 'trunc(#)',
  fround: '(double)(float)#',
  exp: 'expOf(#, numbers + EXP_TABLE)',
  log: 'logOf(#)',
  powerOfTwo: 'powerOfTwo((int)#)',
  bitAnd: bitwise('&'),
  bitOr: bitwise('|'),
  bitXor: bitwise('^'),
  imul: bitwise('*'),
  less: '(# < #)',
  lessOrEqual: '(# <= #)',
  equal: '(# == #)',
  and: '(# && #)',
  or: '(# || #)',
  not: '(!#)',
  select: '(# ? # : #)',
};

function literal(value: number): string {
  if (value < 0 || Object.is(value, -0)) return `(-${literal(-value)})`;
  if (Number.isFinite(value)) return value.toExponential();
  return value > 0 ? 'infinity()' : 'notNumber()';
}

class CudaSyntax implements Syntax {
  readonly forever = 'for (;;)';
  readonly #storage: Storage;

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  test(expr: Expr): string {
    return this.#write(expr);
  }

  simple(statement: Assign | Draw | Store): string {
    if (statement.kind === 'store')
      return `${this.#element(statement.table, statement.index)} = ${this.#write(statement.value)};`;
    const target = this.#write(statement.target);
    if (statement.kind === 'assign') return `${target} = ${this.#write(statement.value)};`;
    const word = `${statement.stream}Word()`;
    return `${target} = ${statement.form === 'normal' ? `normalOf(${word})` : word};`;
  }

  #write(expr: Expr): string {
    const storage = this.#storage;
    switch (expr.kind) {
      case 'constant':
        return expr.type === 'boolean' ? String(expr.value === 1) : literal(expr.value);
      case 'variable':
        return storage.nameOf(expr, (name) => `${expr.type === 'boolean' ? 'bool' : 'double'} ${name} = 0;`);
      case 'argument':
        return storage.nameOf(
          expr,
          (name) => `const double ${name} = numbers[${storage.add(Float64Array.of(expr.value)) / 2}];`,
        );
      case 'load':
        return this.#element(expr.table, expr.index);
      case 'operation': {
        let next = 0;
        return FORMS[expr.operator as keyof typeof FORMS].replace(/#/g, () =>
          this.#write(expr.operands[next++]),
        );
      }
    }
  }

  #element(table: Table, index: Expr): string {
    const { values } = table;
    const at = `indexOf(${this.#write(index)}, ${Math.max(0, capacityOf(table) - 1)})`;
    if (table.kind === 'output') return `output[place(${at})]`;
    if (values)
      return `numbers[${this.#storage.placeOfData(values, () => Float64Array.from(values)) / 2} + ${at}]`;
    const place = this.#storage.placeOfLocal(table, 1, (name, length) => `double ${name}[${length}];`);
    return typeof place === 'string' ? `${place}[${at}]` : `scratch[place(${place} + ${at})]`;
  }
}

export function emitCuda({ body, layout }: Program, stream: Stream): Omit<DeviceCode, 'rooms'> {
  if (!withAddons) throw noCudaError();
  const storage = new Storage(stream);
  const constants = { ...storage.constants, EXP_TABLE: storage.add(EXP_TABLE) / 2 };
  const { lines, faults } = new StatementWriter(new CudaSyntax(storage)).write(body);
  const source = [
    ...Object.entries(constants).map(([name, value]) => `constexpr auto ${name} = ${value};`),
    prelude,
    'INLINE void Sample::simulate() {',
    'const double* numbers = (const double*)data; long long fuel = batch.fuel; int leaving = 0;',
    ...storage.declarations,
    ...lines,
    '}\n',
  ].join('\n');
  const scratchBytes = 8 * storage.scratchSlots;
  return { kind: 'cuda', source, data: storage.data(), layout, format: 'f64', scratchBytes, faults };
}
