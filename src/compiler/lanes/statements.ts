// Writes control flow for a group of lanes. A region is an arm or a block in which only some lanes may be active.
// Inside one, the encoder's mask names them, and code runs only while there is at least one.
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
  childrenOf,
  workOf,
} from '../ir/program.js';
import type { Divergence } from './divergence.js';
import type { Construct, Encoder, Frame } from './encoder.js';
import { HALVES, type Half, type Locals, type Pair } from './locals.js';
import { STATUS } from './memory.js';

/** The most rows that one refill can promise. */
const MAX_ROWS = 64;

/** An open block, loop or `if`. */
interface Label {
  block?: Block;
  isRegion?: boolean;
  /** The lanes that have left the block. Absent if no mask is needed after it. */
  left?: Pair;
}

const endsInJump = (body: Statement[]): boolean => ['exit', 'fail'].includes(body.at(-1)?.kind ?? '');

/** Up to this much work costs less than a branch that is hard to predict. */
const BRIEF_WORK = 6;

const isBriefExit = (body: Statement[]): boolean =>
  body.at(-1)?.kind === 'exit' &&
  body.slice(0, -1).every(({ kind }) => kind === 'assign') &&
  workOf(body) <= BRIEF_WORK;

export class StatementWriter {
  readonly faults: Fault[] = [];
  readonly #code: Encoder;
  readonly #mask: Pair;
  readonly #locals: Locals;
  readonly #divergence: Divergence;
  readonly #labels: Label[] = [];
  readonly #draws = new Map<Statement, number>();
  /** True inside a loop that makes room for a whole turn's draws at once. */
  #hasRoom = false;

  constructor(code: Encoder, { locals, divergence }: Frame) {
    this.#code = code;
    this.#mask = code.mask;
    this.#locals = locals;
    this.#divergence = divergence;
  }

  write(body: Statement[]): void {
    let room = 0;
    body.forEach((statement, i) => {
      if (!this.#hasRoom && statement.kind === 'draw' && statement.stream === 'main') {
        if (room === 0) this.#ensure((room = this.#certainDraws(body, i)));
        room--;
      }
      this.#statement(statement);
    });
  }

  #ensure(rows: number): void {
    this.#code.lacks(rows);
    this.#nest('if', {}, () => this.#code.refill(rows));
  }

  /** The most main words that a lane can take in these statements. */
  #mostDraws(body: Statement[]): number {
    return body.reduce((sum, statement) => sum + this.#mostDrawsIn(statement), 0);
  }

  #mostDrawsIn(statement: Statement): number {
    if (statement.kind === 'draw') return +(statement.stream === 'main');
    let most = this.#draws.get(statement);
    if (most === undefined) {
      most = Math.max(0, ...childrenOf(statement).map((body) => this.#mostDraws(body)));
      this.#draws.set(statement, (most = statement.kind === 'loop' && most > 0 ? Infinity : most));
    }
    return most;
  }

  /** How many main draws follow in a straight line. */
  #certainDraws(body: Statement[], from: number): number {
    let count = 0;
    for (let i = from; i < body.length && count < MAX_ROWS; i++) {
      const draws = this.#mostDraws([body[i]]);
      if (body[i].kind === 'draw') count += draws;
      else if (draws > 0 || this.#divergence.exitsOf(body[i]).size > 0) break;
    }
    return count;
  }

  get #allAreActive(): boolean {
    return !this.#labels.some(({ isRegion }) => isRegion);
  }

  #statement(statement: Statement): unknown {
    const code = this.#code;
    switch (statement.kind) {
      case 'assign':
        return this.#assign(statement, (half) => code.expression(statement.value, half));
      case 'draw':
        return code.draw(statement, this.#allAreActive, (push) => this.#assign(statement, push));
      case 'store':
        return (this.#divergence.isSingle ? [HALVES[0]] : HALVES).forEach((half) =>
          code.store(statement, half, !this.#allAreActive),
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
        return code.fail(STATUS.firstFault + this.faults.push(statement.fault) - 1, statement.detail);
    }
  }

  #assign(statement: Assign | Draw, push: (half: Half) => void): void {
    const target = this.#locals.of(statement.target);
    const isMasked = this.#divergence.masked.has(statement);
    for (const half of target[0] === target[1] ? [HALVES[0]] : HALVES) {
      push(half);
      if (isMasked) this.#code.get(target[half]).get(this.#mask[half]).select();
      this.#code.set(target[half]);
    }
  }

  #nest(construct: Construct, label: Label, writeBody: () => void): void {
    this.#code.open(construct);
    this.#labels.push(label);
    writeBody();
    this.#labels.pop();
    this.#code.close();
  }

  /** How many levels out the innermost label that passes the test is. */
  #depthOf(isTarget: (label: Label) => unknown): number {
    return this.#labels.length - 1 - this.#labels.findLastIndex(isTarget);
  }

  #setPair(pair: Pair, push: (half: Half) => Encoder): void {
    for (const half of HALVES) push(half).set(pair[half]);
  }

  #addLanes(pair: Pair, more: Pair): void {
    this.#setPair(pair, (half) => this.#code.get(pair[half]).get(more[half]).or());
  }

  #pushAny(pair: Pair): Encoder {
    return this.#code.get(pair[0]).get(pair[1]).or().any();
  }

  #leaveIfIdle(): void {
    this.#pushAny(this.#mask).isZero();
    this.#code.jumpIf(this.#depthOf(({ isRegion }) => isRegion));
  }

  #uniformIf({ test, then, otherwise }: Omit<If, 'kind'>): void {
    this.#code.condition(test);
    this.#nest('if', {}, () => {
      this.write(then);
      if (otherwise.length > 0) this.#code.otherwise();
      this.write(otherwise);
    });
  }

  /** Sets `lanes` to the active lanes that pass the test. */
  #choose(lanes: Pair, test: Expr): void {
    this.#setPair(lanes, (half) => {
      const code = this.#code.expression(test, half);
      return this.#allAreActive ? code : code.get(this.#mask[half]).and();
    });
  }

  /** Lanes leave without a branch, until none is left. The assignments do no harm when no lane takes them. */
  #briefExit({ test, then }: Omit<If, 'kind'>): void {
    const code = this.#code;
    const { left } = this.#labelOf((then.at(-1) as Exit).block);
    const isNegated = test.kind === 'operation' && test.operator === 'not';
    const [toStay, toLeave] = isNegated ? (['and', 'andNot'] as const) : (['andNot', 'and'] as const);
    this.#locals.withPair((staying) => {
      this.#setPair(staying, (half) => this.#code.expression(isNegated ? not(test) : test, half));
      for (const half of HALVES) {
        code.get(this.#mask[half]).get(staying[half])[toStay]();
        code.get(this.#mask[half]).get(staying[half])[toLeave]().set(this.#mask[half]).set(staying[half]);
      }
      this.write(then.slice(0, -1));
      if (left) this.#addLanes(left, this.#mask);
      this.#setPair(this.#mask, (half) => code.get(staying[half]));
    });
    this.#leaveIfIdle();
  }

  #varyingIf({ test, then, otherwise }: Omit<If, 'kind'>, hasExits: boolean): void {
    const [code, locals, wereAllActive] = [this.#code, this.#locals, this.#allAreActive];
    const arm = (lanes: Pair, body: Statement[]): void => {
      this.#setPair(this.#mask, (half) => code.get(lanes[half]));
      this.#nest('block', { isRegion: true }, () => this.write(body));
    };
    const ifAny = (lanes: Pair, writeBody: () => void): void => {
      this.#pushAny(lanes);
      this.#nest('if', {}, writeBody);
    };
    locals.withPair((chosen) =>
      locals.withPair((others) => {
        const findOthers = (): void =>
          this.#setPair(others, (half) =>
            (wereAllActive ? code.fill(true) : code.get(this.#mask[half])).get(chosen[half]).andNot(),
          );
        this.#choose(chosen, test);
        // With one arm, a test that no lane passes costs nothing more.
        if (otherwise.length === 0) {
          return ifAny(chosen, () => {
            if (wereAllActive) return arm(chosen, then);
            findOthers();
            arm(chosen, then);
            this.#addLanes(this.#mask, others);
            if (hasExits) this.#leaveIfIdle();
          });
        }
        findOthers();
        for (const [lanes, body] of [[chosen, then] as const, [others, otherwise] as const]) {
          ifAny(lanes, () => {
            arm(lanes, body);
            if (hasExits) this.#setPair(lanes, (half) => code.get(this.#mask[half]));
          });
        }
        if (!wereAllActive)
          this.#setPair(this.#mask, (half) => code.get(chosen[half]).get(others[half]).or());
        if (hasExits) this.#leaveIfIdle();
      }),
    );
  }

  #block(block: Block): void {
    const writeBody = (): void => this.write(block.body);
    if (!this.#divergence.divergent.has(block)) return this.#nest('block', { block }, writeBody);
    if (this.#allAreActive) {
      this.#setPair(this.#mask, () => this.#code.fill(true));
      return this.#nest('block', { block, isRegion: true }, writeBody);
    }
    this.#locals.withPair((left) => {
      this.#setPair(left, () => this.#code.fill(false));
      this.#nest('block', { block, isRegion: true, left }, writeBody);
      this.#addLanes(this.#mask, left);
    });
    if (this.#divergence.exitsOf(block).size > 0) this.#leaveIfIdle();
  }

  #labelOf(block: Block): Label {
    return this.#labels.find((label) => label.block === block) as Label;
  }

  #exit(block: Block): void {
    const target = this.#labelOf(block);
    if (!target.isRegion) return this.#code.jump(this.#depthOf((label) => label === target));
    if (target.left) this.#addLanes(target.left, this.#mask);
    this.#setPair(this.#mask, () => this.#code.fill(false));
    this.#code.jump(this.#depthOf(({ isRegion }) => isRegion));
  }

  /** How many of a loop's first statements may be run twice in one turn: its tests, and what they need. */
  #repeatableStart(loop: Loop): number {
    const carried = this.#divergence.liveness.inside(loop);
    const isRepeatable = (statement: Statement): boolean =>
      statement.kind === 'assign'
        ? !carried.has(statement.target)
        : statement.kind === 'if' &&
          this.#mostDraws([statement]) === 0 &&
          [statement.then, statement.otherwise].every((arm) => arm.length === 0 || endsInJump(arm));
    return loop.body.findIndex((statement) => !isRepeatable(statement));
  }

  #loop(loop: Loop): void {
    const { body } = loop;
    const code = this.#code;
    const turns = (writeTurn: () => void): void =>
      this.#nest('loop', {}, () => {
        writeTurn();
        code.repeat(workOf(body));
      });
    const rows = this.#mostDraws(body);
    if (rows === 0 || rows > MAX_ROWS) return turns(() => this.write(body));
    // The refill stands outside the inner loop, where its call cannot push the variables out of registers.
    const split = this.#repeatableStart(loop);
    this.#nest('loop', {}, () => {
      this.#nest('block', {}, () =>
        turns(() => {
          this.write(body.slice(0, split));
          code.lacks(rows).jumpIf(1);
          this.#hasRoom = true;
          this.write(body.slice(split));
          this.#hasRoom = false;
        }),
      );
      code.refill(rows);
      code.jump(0);
    });
  }
}
