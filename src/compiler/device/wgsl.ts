// Turns a single-precision program into WGSL.
import prelude from 'virtual:wgsl-prelude';
import type { Stream } from '../../random/scramble.js';
import {
  type Assign,
  type Draw,
  type Expr,
  type Program,
  type Store,
  forEachStatement,
} from '../ir/program.js';
import { type DeviceCode, FAILURE, ROUGH, WORKGROUP } from './kernel.js';
import { Ranks, needsDigits } from './ranks.js';
import { StatementWriter, type Syntax } from './statements.js';
import { Storage } from './storage.js';
import { WgslExpressions } from './wgsl-expressions.js';
import { type Form, formOf, toWords } from './wgsl-numbers.js';

class WgslSyntax implements Syntax {
  readonly forever = 'loop';
  readonly #expressions: WgslExpressions;
  readonly #ranks: Ranks;
  /** Outputs take two words each if any might be an integer that an f32 cannot hold. */
  readonly outputForm: Form;

  constructor(body: Program['body'], storage: Storage) {
    this.#ranks = new Ranks(body);
    this.#expressions = new WgslExpressions(storage, this.#ranks);
    let hasWholeOutput = false;
    forEachStatement(body, (statement) => {
      if (statement.kind !== 'store' || statement.table.kind !== 'output') return;
      hasWholeOutput ||= needsDigits(statement.value, this.#ranks.of(statement.value));
    });
    this.outputForm = hasWholeOutput ? 'vec2u' : 'f32';
  }

  test(expr: Expr): string {
    return this.#expressions.write(expr);
  }

  simple(statement: Assign | Draw | Store): string {
    if (statement.kind === 'store') return this.#store(statement);
    const expressions = this.#expressions;
    const target = expressions.write(statement.target);
    if (statement.kind === 'assign')
      return `${target} = ${expressions.write(statement.value, expressions.formOf(statement.target))};`;
    const word = `${statement.stream}Word()`;
    return `${target} = ${statement.form === 'normal' ? `normalOf(${word})` : `vec2u(${word}, 0u)`};`;
  }

  #store({ table, index, value }: Store): string {
    const form = table.kind === 'output' ? this.outputForm : formOf(this.#ranks.ofTable(table));
    const element = this.#expressions.element(table, index, form);
    const text = this.#expressions.write(value, form);
    if (typeof element === 'string') return `${element} = ${text};`;
    const stores = toWords(form, 'stored').map((word, i) => `${element(i)} = ${word};`);
    return `{ let stored = ${text}; ${stores.join(' ')} }`;
  }
}

export function emitWgsl({ body, layout }: Program, stream: Stream): Omit<DeviceCode, 'rooms'> {
  const storage = new Storage(stream);
  const constants = {
    ...storage.constants,
    INFINITY: storage.add(Float32Array.of(Infinity)),
    LOST_DIGITS: FAILURE.lostDigits,
    ROUGH,
    WORKGROUP,
  };
  const syntax = new WgslSyntax(body, storage);
  const { lines, faults } = new StatementWriter(syntax).write(body);
  const source = [
    ...Object.entries(constants).map(
      ([name, value]) => `const ${name} = ${value}${typeof value === 'number' ? 'u' : ''};`,
    ),
    prelude,
    'fn simulate() {',
    'var fuel = batch.fuel; var leaving = 0;',
    ...storage.declarations,
    ...lines,
    '}\n',
  ].join('\n');
  const format = syntax.outputForm === 'f32' ? 'f32' : 'whole';
  return {
    kind: 'wgsl',
    source,
    data: storage.data(),
    layout,
    format,
    scratchBytes: 4 * storage.scratchSlots,
    faults,
  };
}
