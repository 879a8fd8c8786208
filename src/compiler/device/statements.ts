// Writes a program's control flow in what WGSL and CUDA C have in common. WGSL can only break out of the
// innermost loop, so `leaving` counts the further ones to leave.
import {
  type Assign,
  type Block,
  type Draw,
  type Expr,
  type Statement,
  type Store,
  workOf,
} from '../ir/program.js';
import { CODE_BITS, FAILURE } from './kernel.js';

export interface Syntax {
  /** Begins a loop without a condition. */
  readonly forever: string;
  test(expr: Expr): string;
  simple(statement: Assign | Draw | Store): string;
}

interface Level {
  block?: Block;
  /** True if an exit from inside goes on past its end. */
  isCrossed: boolean;
}

/** One code is left for all the faults beyond these. */
const MAX_FAULTS = (1 << CODE_BITS) - FAILURE.firstFault - 1;

const endsInJump = (body: Statement[]): boolean => ['exit', 'fail'].includes(body.at(-1)?.kind ?? '');

export class StatementWriter {
  readonly lines: string[] = [];
  readonly faults: string[] = [];
  readonly #syntax: Syntax;
  readonly #levels: Level[] = [];

  constructor(syntax: Syntax) {
    this.#syntax = syntax;
  }

  write(body: Statement[]): this {
    for (const statement of body) this.#statement(statement);
    return this;
  }

  #statement(statement: Statement): unknown {
    const { lines } = this;
    switch (statement.kind) {
      case 'if':
        lines.push(`if (${this.#syntax.test(statement.test)}) {`);
        this.write(statement.then);
        if (statement.otherwise.length > 0) lines.push('} else {');
        return this.write(statement.otherwise).lines.push('}');
      case 'block':
        return this.#block(statement);
      case 'loop':
        return this.#loop(statement.body);
      case 'exit': {
        const target = this.#levels.findIndex(({ block }) => block === statement.block);
        const crossed = this.#levels.slice(target + 1);
        for (const level of crossed) level.isCrossed = true;
        return lines.push(crossed.length > 0 ? `leaving = ${crossed.length}; break;` : 'break;');
      }
      case 'fail':
        return lines.push(`fail(${this.#codeOf(statement.fault.message)}u); return;`);
      default:
        return lines.push(this.#syntax.simple(statement));
    }
  }

  #codeOf(message: string): number {
    if (!this.faults.includes(message) && this.faults.length < MAX_FAULTS) this.faults.push(message);
    const at = this.faults.indexOf(message);
    return FAILURE.firstFault + (at < 0 ? MAX_FAULTS : at);
  }

  #block(block: Block): void {
    const { body } = block;
    const last = body.at(-1);
    // To leave such a block is to break out of its loop.
    if (last?.kind === 'loop' && body.every((each) => each === last || each.kind === 'assign'))
      return this.write(body.slice(0, -1)).#loop(last.body, block);
    this.#nest(block, () => {
      this.write(body);
      if (!endsInJump(body)) this.lines.push('break;');
    });
  }

  #loop(body: Statement[], block?: Block): void {
    this.#nest(block, () => {
      this.lines.push(`fuel -= ${workOf(body)}; if (fuel < 0) { fail(${FAILURE.outOfFuel}u); return; }`);
      this.write(body);
    });
  }

  #nest(block: Block | undefined, writeBody: () => void): void {
    const level = { block, isCrossed: false };
    this.lines.push(`${this.#syntax.forever} {`);
    this.#levels.push(level);
    writeBody();
    this.#levels.pop();
    this.lines.push(level.isCrossed ? '} if (leaving > 0) { leaving -= 1; break; }' : '}');
  }
}
