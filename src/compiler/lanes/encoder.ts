// What the lowering to lanes needs of a target: a stack machine over vectors, with structured jumps.
import type { Draw, Expr, Store } from '../ir/program.js';
import type { Divergence } from './divergence.js';
import type { Half, Locals, Pair } from './locals.js';
import type { Memory } from './memory.js';

/** What is known of a program before any of it is written. */
export interface Frame {
  readonly divergence: Divergence;
  readonly locals: Locals;
  readonly memory: Memory;
  /** True if the main stream is drawn on for normals. */
  readonly usesNormals: boolean;
}

export type Construct = 'block' | 'loop' | 'if';

/** The methods that return the encoder push a value, or work on those that have been pushed. */
export interface Encoder {
  /** The locals that name the active lanes. */
  readonly mask: Pair;
  get(local: number): this;
  set(local: number): this;
  /** A mask of every lane, or of none. */
  fill(isSet: boolean): this;
  and(): this;
  or(): this;
  andNot(): this;
  /** Takes the value where a mask is set, the value where it is not, and the mask. */
  select(): this;
  expression(expr: Expr, half: Half): this;

  // These push a flag, which `open('if')` and `jumpIf` take.
  any(): this;
  isZero(): this;
  /** For a test that all lanes agree on. */
  condition(test: Expr): this;
  /** Whether some lane has fewer than `rows` words left in its window. */
  lacks(rows: number): this;

  open(construct: Construct): void;
  otherwise(): void;
  close(): void;
  /** Jumps to the end of the construct that lies `depth` further out, or to its start if it is a loop. */
  jump(depth: number): void;
  jumpIf(depth: number): void;
  /** Ends a turn of the innermost loop, which has done this much work. */
  repeat(work: number): void;
  fail(status: number, detail: Expr): void;

  /** With `isMasked`, only the active lanes change. */
  store(store: Store, half: Half, isMasked: boolean): void;
  refill(rows: number): void;
  /** `assign` takes a function that pushes one half of the draw. There must be room for a main draw. */
  draw(draw: Draw, allAreActive: boolean, assign: (push: (half: Half) => void) => void): void;
}
