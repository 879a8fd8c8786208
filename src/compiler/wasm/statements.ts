// Writes control flow for four lanes. A region is an arm or a block in which only some lanes may be active.
// Inside one, `LOCAL.mask` names them, and code runs only while there is at least one.
import { not } from '../ir/build.js';
import {
  type Assign,
  type Block,
  type Draw,
  type Exit,
  type Expr,
  type Fault,
  type If,
  type Loop,
  type Statement,
  workOf,
} from '../ir/program.js';
import type { Divergence } from './divergence.js';
import { type Code, OP, SIMD, TYPE } from './encoding.js';
import type { ExpressionWriter } from './expressions.js';
import { HALVES, type Half, LOCAL, type Pair } from './locals.js';
import { STATUS } from './memory.js';
import { MAX_ROWS, type StreamWriter } from './stream.js';

/** An open WebAssembly block, loop or `if`. */
interface Label {
  block?: Block;
  isRegion?: boolean;
  /** The lanes that have left the block. Absent if no mask is needed after it. */
  left?: Pair;
}

const { mask } = LOCAL;

const endsInJump = (body: Statement[]): boolean => ['exit', 'fail'].includes(body.at(-1)?.kind ?? '');

/** Up to this much work costs less than a branch that is hard to predict. */
const BRIEF_WORK = 6;

const isBriefExit = (body: Statement[]): boolean =>
  body.at(-1)?.kind === 'exit' &&
  body.slice(0, -1).every(({ kind }) => kind === 'assign') &&
  workOf(body) <= BRIEF_WORK;

export class StatementWriter {
  readonly faults: Fault[] = [];
  readonly #writer: ExpressionWriter;
  readonly #stream: StreamWriter;
  readonly #code: Code;
  readonly #divergence: Divergence;
  readonly #labels: Label[] = [];
  /** True inside a loop that makes room for a whole turn's draws at once. */
  #hasRoom = false;

  constructor(writer: ExpressionWriter, stream: StreamWriter) {
    this.#writer = writer;
    this.#stream = stream;
    this.#code = writer.code;
    this.#divergence = writer.divergence;
  }

  write(body: Statement[]): void {
    let room = 0;
    body.forEach((statement, i) => {
      if (!this.#hasRoom && statement.kind === 'draw' && statement.stream === 'main') {
        if (room === 0) this.#stream.ensure((room = this.#certainDraws(body, i)));
        room--;
      }
      this.#statement(statement);
    });
  }

  /** How many main draws follow in a straight line. */
  #certainDraws(body: Statement[], from: number): number {
    let count = 0;
    for (let i = from; i < body.length && count < MAX_ROWS; i++) {
      const draws = this.#stream.mostDraws([body[i]]);
      if (body[i].kind === 'draw') count += draws;
      else if (draws > 0 || this.#divergence.exitsOf(body[i]).size > 0) break;
    }
    return count;
  }

  get #allAreActive(): boolean {
    return !this.#labels.some(({ isRegion }) => isRegion);
  }

  #statement(statement: Statement): unknown {
    const [code, writer] = [this.#code, this.#writer];
    switch (statement.kind) {
      case 'assign':
        return this.#assign(statement, (half) => writer.write(statement.value, half));
      case 'draw':
        return this.#stream.draw(statement, this.#allAreActive, (push) => this.#assign(statement, push));
      case 'store':
        return (this.#divergence.isSingle ? [HALVES[0]] : HALVES).forEach((half) =>
          writer.store(statement, half, !this.#allAreActive),
        );
      case 'if': {
        const { test, then, otherwise } = statement;
        const upright = then.length > 0 ? statement : { test: not(test), then: otherwise, otherwise: then };
        if (!this.#divergence.isVarying(test)) return this.#uniformIf(upright);
        if (upright.otherwise.length === 0 && isBriefExit(upright.then)) return this.#briefExit(upright);
        return this.#varyingIf(upright, this.#divergence.exitsOf(statement).size > 0);
      }
      case 'block':
        return this.#block(statement);
      case 'loop':
        return this.#loop(statement);
      case 'exit':
        return this.#exit(statement.block);
      case 'fail':
        // The host runs the samples again one by one, so the first lane's detail is enough.
        code.i32(0);
        writer.write(statement.detail, 0).simdAccess(SIMD.store64Lane, writer.memory.header('detail'), 0);
        return code.i32(STATUS.firstFault + this.faults.push(statement.fault) - 1).op(OP.return);
    }
  }

  #assign(statement: Assign | Draw, push: (half: Half) => void): void {
    const target = this.#writer.locals.of(statement.target);
    const isMasked = this.#divergence.masked.has(statement);
    for (const half of target[0] === target[1] ? [HALVES[0]] : HALVES) {
      push(half);
      if (isMasked) this.#code.get(target[half]).get(mask[half]).simd(SIMD.select);
      this.#code.set(target[half]);
    }
  }

  #nest(opcode: number, label: Label, writeBody: () => void): void {
    this.#code.op(opcode, TYPE.none);
    this.#labels.push(label);
    writeBody();
    this.#labels.pop();
    this.#code.op(OP.end);
  }

  #jump(opcode: number, isTarget: (label: Label) => unknown): void {
    this.#code.op(opcode, this.#labels.length - 1 - this.#labels.findLastIndex(isTarget));
  }

  #setPair(pair: Pair, push: (half: Half) => Code): void {
    for (const half of HALVES) push(half).set(pair[half]);
  }

  #addLanes(pair: Pair, more: Pair): void {
    this.#setPair(pair, (half) => this.#code.get(pair[half]).get(more[half]).simd(SIMD.or));
  }

  #pushAny(pair: Pair): Code {
    return this.#code.get(pair[0]).get(pair[1]).simd(SIMD.or).simd(SIMD.anyTrue);
  }

  #leaveIfIdle(): void {
    this.#pushAny(mask).op(OP.i32IsZero);
    this.#jump(OP.brIf, ({ isRegion }) => isRegion);
  }

  #uniformIf({ test, then, otherwise }: Omit<If, 'kind'>): void {
    this.#writer.condition(test);
    this.#nest(OP.if, {}, () => {
      this.write(then);
      if (otherwise.length > 0) this.#code.op(OP.else);
      this.write(otherwise);
    });
  }

  /** Sets `lanes` to the active lanes that pass the test. */
  #choose(lanes: Pair, test: Expr): void {
    this.#setPair(lanes, (half) => {
      const code = this.#writer.write(test, half);
      return this.#allAreActive ? code : code.get(mask[half]).simd(SIMD.and);
    });
  }

  /** Lanes leave without a branch, until none is left. The assignments do no harm when no lane takes them. */
  #briefExit({ test, then }: Omit<If, 'kind'>): void {
    const code = this.#code;
    const { left } = this.#labelOf((then.at(-1) as Exit).block);
    const isNegated = test.kind === 'operation' && test.operator === 'not';
    const [toStay, toLeave] = isNegated ? [SIMD.and, SIMD.andNot] : [SIMD.andNot, SIMD.and];
    this.#writer.locals.withPair((staying) => {
      this.#setPair(staying, (half) => this.#writer.write(isNegated ? not(test) : test, half));
      for (const half of HALVES) {
        code.get(mask[half]).get(staying[half]).simd(toStay);
        code.get(mask[half]).get(staying[half]).simd(toLeave).set(mask[half]).set(staying[half]);
      }
      this.write(then.slice(0, -1));
      if (left) this.#addLanes(left, mask);
      this.#setPair(mask, (half) => code.get(staying[half]));
    });
    this.#leaveIfIdle();
  }

  #varyingIf({ test, then, otherwise }: Omit<If, 'kind'>, hasExits: boolean): void {
    const [code, { locals }, wereAllActive] = [this.#code, this.#writer, this.#allAreActive];
    const arm = (lanes: Pair, body: Statement[]): void => {
      this.#setPair(mask, (half) => code.get(lanes[half]));
      this.#nest(OP.block, { isRegion: true }, () => this.write(body));
    };
    const ifAny = (lanes: Pair, writeBody: () => void): void => {
      this.#pushAny(lanes);
      this.#nest(OP.if, {}, writeBody);
    };
    locals.withPair((chosen) =>
      locals.withPair((others) => {
        const findOthers = (): void =>
          this.#setPair(others, (half) =>
            (wereAllActive ? code.fill(true) : code.get(mask[half])).get(chosen[half]).simd(SIMD.andNot),
          );
        this.#choose(chosen, test);
        // With one arm, a test that no lane passes costs nothing more.
        if (otherwise.length === 0) {
          return ifAny(chosen, () => {
            if (wereAllActive) return arm(chosen, then);
            findOthers();
            arm(chosen, then);
            this.#addLanes(mask, others);
            if (hasExits) this.#leaveIfIdle();
          });
        }
        findOthers();
        for (const [lanes, body] of [[chosen, then] as const, [others, otherwise] as const]) {
          ifAny(lanes, () => {
            arm(lanes, body);
            if (hasExits) this.#setPair(lanes, (half) => code.get(mask[half]));
          });
        }
        if (!wereAllActive)
          this.#setPair(mask, (half) => code.get(chosen[half]).get(others[half]).simd(SIMD.or));
        if (hasExits) this.#leaveIfIdle();
      }),
    );
  }

  #block(block: Block): void {
    const writeBody = (): void => this.write(block.body);
    if (!this.#divergence.divergent.has(block)) return this.#nest(OP.block, { block }, writeBody);
    if (this.#allAreActive) {
      this.#setPair(mask, () => this.#code.fill(true));
      return this.#nest(OP.block, { block, isRegion: true }, writeBody);
    }
    this.#writer.locals.withPair((left) => {
      this.#setPair(left, () => this.#code.fill(false));
      this.#nest(OP.block, { block, isRegion: true, left }, writeBody);
      this.#addLanes(mask, left);
    });
    if (this.#divergence.exitsOf(block).size > 0) this.#leaveIfIdle();
  }

  #labelOf(block: Block): Label {
    return this.#labels.find((label) => label.block === block) as Label;
  }

  #exit(block: Block): void {
    const target = this.#labelOf(block);
    if (!target.isRegion) return this.#jump(OP.br, (label) => label === target);
    if (target.left) this.#addLanes(target.left, mask);
    this.#setPair(mask, () => this.#code.fill(false));
    this.#jump(OP.br, ({ isRegion }) => isRegion);
  }

  /** How many of a loop's first statements may be run twice in one turn: its tests, and what they need. */
  #repeatableStart(loop: Loop): number {
    const carried = this.#divergence.liveness.inside(loop);
    const isRepeatable = (statement: Statement): boolean =>
      statement.kind === 'assign'
        ? !carried.has(statement.target)
        : statement.kind === 'if' &&
          this.#stream.mostDraws([statement]) === 0 &&
          [statement.then, statement.otherwise].every((arm) => arm.length === 0 || endsInJump(arm));
    return loop.body.findIndex((statement) => !isRepeatable(statement));
  }

  #loop(loop: Loop): void {
    const { body } = loop;
    const code = this.#code;
    const turns = (writeTurn: () => void): void =>
      this.#nest(OP.loop, {}, () => {
        writeTurn();
        code.get(LOCAL.fuel).i64(workOf(body)).op(OP.i64Subtract).tee(LOCAL.fuel);
        code.i64(0).op(OP.i64Greater).op(OP.brIf, 0).i32(STATUS.outOfFuel).op(OP.return);
      });
    const rows = this.#stream.mostDraws(body);
    if (rows === 0 || rows > MAX_ROWS) return turns(() => this.write(body));
    // The refill stands outside the inner loop, where its call cannot push the variables out of registers.
    const split = this.#repeatableStart(loop);
    this.#nest(OP.loop, {}, () => {
      this.#nest(OP.block, {}, () =>
        turns(() => {
          this.write(body.slice(0, split));
          this.#stream.lacks(rows).op(OP.brIf, 1);
          this.#hasRoom = true;
          this.write(body.slice(split));
          this.#hasRoom = false;
        }),
      );
      this.#stream.refill(rows);
      code.op(OP.br, 0);
    });
  }
}
