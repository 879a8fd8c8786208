// The lowering to lanes, as lines of C. What has been pushed is held as text until something takes it.
import type { Draw, Expr, Store } from '../ir/program.js';
import type { Construct, Encoder, Frame } from '../lanes/encoder.js';
import type { Half, Pair } from '../lanes/locals.js';
import { STATUS } from '../lanes/memory.js';
import { Expressions, maskOf, nameOf } from './expressions.js';

export const MASK: Pair = [0, 1];

export class CEncoder implements Encoder {
  readonly mask = MASK;
  readonly lines: string[] = [];
  readonly expressions: Expressions;
  readonly #frame: Frame;
  readonly #stack: string[] = [];
  readonly #open: { construct: Construct; label: string }[] = [];
  #names = 0;

  constructor(frame: Frame) {
    this.#frame = frame;
    this.expressions = new Expressions(frame);
  }

  get(local: number): this {
    return this.#push(nameOf(local));
  }

  set(local: number): this {
    const value = this.#pop();
    // What is still on the stack may read this local.
    this.#stack.forEach((text, i) =>
      this.lines.push(`Real ${(this.#stack[i] = `t${this.#names++}`)} = ${text};`),
    );
    this.lines.push(`${nameOf(local)} = ${value};`);
    return this;
  }

  fill(isSet: boolean): this {
    return this.#push(maskOf(isSet));
  }

  and(): this {
    return this.#call('both', 2);
  }

  or(): this {
    return this.#call('either', 2);
  }

  andNot(): this {
    return this.#call('unless', 2);
  }

  select(): this {
    return this.#call('choose', 3);
  }

  any(): this {
    return this.#call('any', 1);
  }

  isZero(): this {
    return this.#call('!', 1);
  }

  expression(expr: Expr, half: Half): this {
    return this.#push(this.expressions.write(expr, half));
  }

  condition(test: Expr): this {
    return this.#push(this.expressions.condition(test));
  }

  lacks(rows: number): this {
    return this.#push(`RARELY(lacks(cursor, window_end, ${rows}))`);
  }

  open(construct: Construct): void {
    const label = `l${this.#names++}`;
    this.#open.push({ construct, label });
    this.lines.push(
      construct === 'if' ? `if (${this.#pop()}) {` : construct === 'loop' ? `${label}: {` : '{',
    );
  }

  otherwise(): void {
    this.lines.push('} else {');
  }

  close(): void {
    const [{ construct, label }] = this.#open.splice(-1);
    this.lines.push(construct === 'loop' ? '}' : `} ${label}:;`);
  }

  jump(depth: number): void {
    this.lines.push(this.#goto(depth));
  }

  jumpIf(depth: number): void {
    this.lines.push(`if (${this.#pop()}) ${this.#goto(depth)}`);
  }

  repeat(work: number): void {
    this.lines.push(`if (RARELY((fuel -= ${work}) <= 0)) return ${STATUS.outOfFuel};`, this.#goto(0));
  }

  /** Returns only the status. The tile is then computed again in WebAssembly, which gives the fault's detail. */
  fail(status: number): void {
    this.lines.push(`return ${status};`);
  }

  store(store: Store, half: Half, isMasked: boolean): void {
    this.lines.push(this.expressions.store(store, half, isMasked ? nameOf(MASK[half]) : undefined));
  }

  /** Each refill gives the host a chance to stop the kernel, so it renews the fuel. */
  refill(rows: number): void {
    this.lines.push(
      `if (!refill(stream, &cursor, ${rows})) return ${STATUS.outOfFuel};`,
      'window_end = stream->window_end, fuel = FUEL;',
    );
  }

  draw(draw: Draw, allAreActive: boolean, assign: (push: (half: Half) => void) => void): void {
    const active = (all: boolean): string =>
      MASK.map((local) => (all ? maskOf(true) : nameOf(local))).join(', ');
    if (draw.stream === 'side') {
      this.lines.push(`draw_side(stream, ${active(allAreActive)}, ${+(draw.form === 'normal')});`);
      return assign((half) => this.#push(`side_${draw.form}(stream, ${half})`));
    }
    assign((half) => this.#push(`${draw.form}_at(stream, cursor, ${half})`));
    this.lines.push(`cursor = moved_on(cursor, ${active(!this.#frame.divergence.partialDraws.has(draw))});`);
  }

  #goto(depth: number): string {
    return `goto ${this.#open[this.#open.length - 1 - depth].label};`;
  }

  #call(name: string, count: number): this {
    return this.#push(`${name}(${this.#stack.splice(-count).join(', ')})`);
  }

  #push(text: string): this {
    this.#stack.push(text);
    return this;
  }

  #pop(): string {
    return this.#stack.pop() as string;
  }
}
