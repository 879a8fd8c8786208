// Which variables may still be read, at each point where lanes wait for one another.
import { type Statement, type Variable, expressionsOf, forEachRead } from '../ir/program.js';

/** Stands for a sample's place in its main stream. */
export const CURSOR: Variable = { kind: 'variable', type: 'number' };

export type Live = Set<Variable>;

export class Liveness {
  /** After each `if` and block. */
  readonly #after = new Map<Statement, Live>();
  /** At the start of each `else`, and of each turn of a loop. */
  readonly #inside = new Map<Statement, Live>();

  constructor(body: Statement[]) {
    this.#walk(body, new Set(), true);
  }

  after(statement: Statement): Live {
    return this.#after.get(statement) as Live;
  }

  inside(statement: Statement): Live {
    return this.#inside.get(statement) as Live;
  }

  /** Takes what is live after the statements, and returns what is live before them. */
  #walk(body: Statement[], after: Live, isFinal: boolean): Live {
    let live = new Set(after);
    for (let i = body.length - 1; i >= 0; i--) {
      const statement = body[i];
      if (statement.kind === 'assign' || statement.kind === 'draw') live.delete(statement.target);
      if (statement.kind === 'draw' && statement.stream === 'main') live.add(CURSOR);
      if (statement.kind === 'fail') live = new Set();
      if (statement.kind === 'exit') live = new Set(this.after(statement.block));
      if (statement.kind === 'block' || statement.kind === 'if') this.#after.set(statement, live);
      if (statement.kind === 'block') live = this.#walk(statement.body, live, isFinal);
      if (statement.kind === 'if') {
        const otherwise = this.#walk(statement.otherwise, live, isFinal);
        this.#inside.set(statement, otherwise);
        live = this.#walk(statement.then, live, isFinal);
        for (const variable of otherwise) live.add(variable);
      }
      if (statement.kind === 'loop') {
        // One pass finds what is live at the head. A second carries that round the back edge.
        live = this.#walk(statement.body, new Set(), false);
        this.#inside.set(statement, new Set(live));
        if (isFinal) this.#walk(statement.body, live, true);
      }
      for (const expr of expressionsOf(statement))
        forEachRead(expr, (source) => source.kind === 'variable' && live.add(source));
    }
    return live;
  }
}
