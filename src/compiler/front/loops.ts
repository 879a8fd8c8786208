// A loop is compiled as a loop where it can be. It is written out turn by turn if it is short, or if its
// body needs to know the counter, as when it grows an array or picks among functions. Where moving objects to memory
// would do instead, it is written out only if that takes little code.
import type { AnyNode } from 'acorn';
import { variable } from '../ir/build.js';
import { outerNames } from '../source/names.js';
import { Refusal } from '../source/refusal.js';
import { MEDIUM_LIST } from './arrays.js';
import type { Context } from './context.js';
import type { Label } from './flow.js';
import { reclaiming } from './heap.js';
import { NeedsMemory } from './pools.js';
import { truth } from './scalars.js';
import { type Cell, UNDEFINED, type Value, computed, hasType } from './values.js';

interface LoopParts {
  node: AnyNode;
  names: string[];
  /** Absent from `for (;;)`. */
  test?: () => Value;
  isTestedFirst: boolean;
  body(): void;
  update?(): void;
  /** Runs when the test fails. */
  finish?(): void;
  /** A guess at the number of turns, if no parameter affects it. */
  turns: number;
  /** A counter that the source does not name. */
  counter?: Cell;
}

const SHORT_TURNS = 10;
const MAX_SHORT_COPIES = 40;
const MAX_UNROLLED_TURNS = 1024;
/** Limits for unrolling a loop to keep its objects out of memory. The work is in the units of `Flow.work`. */
const MEDIUM = { turns: MEDIUM_LIST, copies: 128, work: 8000 };
/** Analyses take two passes over each level. */
const MAX_DEPTH = 10;

function runTurn(cx: Context, { names, body, update }: LoopParts, exit: Label): void {
  const { targets } = cx.frame;
  cx.flow.block((next) => {
    targets.push({ names, kind: 'loop', exit, next });
    try {
      body();
    } finally {
      targets.pop();
    }
    return UNDEFINED;
  });
  update?.();
}

function unroll(cx: Context, parts: LoopParts, maxTurns: number, copies: number, maxWork = Infinity): void {
  const [outerCopies, workBefore] = [cx.copies, cx.flow.work];
  cx.copies *= copies;
  try {
    cx.flow.block((exit) => {
      for (let turn = 0; turn <= maxTurns; turn++) {
        const test = turn > 0 || parts.isTestedFirst ? parts.test?.() : undefined;
        if (test && test.kind !== 'known') break;
        if (test && !test.value) return (parts.finish?.(), UNDEFINED);
        runTurn(cx, parts, exit);
        if ((cx.flow.work - workBefore) * maxTurns > maxWork * (turn + 1)) break;
      }
      cx.refuseUnknown('cannot be written out');
    });
  } finally {
    cx.copies = outerCopies;
  }
}

/** The numbers and booleans that the loop assigns to, each with an unknown value of its type. */
function expectedChanges(cx: Context, { node, counter }: LoopParts): Map<Cell, Value> {
  const parts = node.type === 'ForStatement' ? [node.test, node.update, node.body] : [node];
  const names = parts.flatMap((part) => (part ? [...outerNames(part).assigned.keys()] : []));
  const changes = new Map<Cell, Value>();
  for (const cell of [counter, ...names.map((name) => cx.frame.scope.find(name)?.cell)]) {
    const type = cell && (['number', 'boolean'] as const).find((name) => hasType(cx.flow.read(cell), name));
    if (type) changes.set(cell, computed(variable(type)));
  }
  return changes;
}

function roll(cx: Context, parts: LoopParts): void {
  const { flow } = cx;
  if (cx.loopDepth >= MAX_DEPTH)
    cx.refuse(
      `is inside ${MAX_DEPTH} other loops`,
      'nest fewer loops, and use a loop with a stack in place of recursion',
    );
  cx.loopDepth++;
  try {
    flow.block((exit) =>
      flow.loop(expectedChanges(cx, parts), () => {
        const test = (): unknown =>
          parts.test &&
          flow.branch(
            truth(parts.test()),
            () => UNDEFINED,
            () => (parts.finish?.(), flow.exit(exit)),
          );
        reclaiming(cx, () => {
          if (parts.isTestedFirst) test();
          runTurn(cx, parts, exit);
          if (!parts.isTestedFirst) test();
        });
        return UNDEFINED;
      }),
    );
  } finally {
    cx.loopDepth--;
  }
}

export function translateLoop(cx: Context, parts: LoopParts): void {
  const turns = Math.max(1, parts.turns);
  const isShort = turns <= SHORT_TURNS && cx.copies * turns <= MAX_SHORT_COPIES;
  const undo = cx.flow.checkpoint();
  const sealedBefore = cx.flow.sealed.length;
  const attempt = (way: () => void): Refusal | undefined => {
    try {
      return void way();
    } catch (thrown) {
      if (!(thrown instanceof Refusal && thrown.needsKnowledge)) throw thrown;
      undo();
      for (const container of cx.flow.sealed.splice(sealedBefore)) container.isSealed = false;
      return thrown;
    }
  };
  const { unrolls } = cx.setting;
  // If the loop needs objects in memory even when unrolled, the rolled loop would too, so the request is passed on.
  const writeOut = (way: () => void): boolean => {
    const refusal = attempt(way);
    if (refusal instanceof NeedsMemory && !unrolls) throw refusal;
    return !refusal;
  };
  if (isShort && writeOut(() => unroll(cx, parts, SHORT_TURNS + 1, turns))) return;
  const refusal = attempt(() => roll(cx, parts));
  if (!refusal) return;
  if (refusal instanceof NeedsMemory && !unrolls) {
    const isMedium = !isShort && turns <= MEDIUM.turns && cx.copies * turns <= MEDIUM.copies;
    if (isMedium && writeOut(() => unroll(cx, parts, turns + 1, turns, MEDIUM.work))) return;
  } else if (parts.test && writeOut(() => unroll(cx, parts, MAX_UNROLLED_TURNS, MAX_SHORT_COPIES))) return;
  throw refusal;
}
