import type {
  AnyNode,
  ForInStatement,
  ForOfStatement,
  ForStatement,
  Identifier,
  SwitchStatement,
  VariableDeclaration,
} from 'acorn';
import { lexicalNames, outerNames } from '../source/names.js';
import type { ClassNode } from '../source/parse.js';
import { evaluateTested } from './access.js';
import type { Context, Target } from './context.js';
import { kindsOf } from './dispatch.js';
import { isNullish } from './equality.js';
import { discard, evaluate, makeClosure } from './expressions.js';
import type { Label } from './flow.js';
import { walk } from './iteration.js';
import { visitedKeys } from './keys.js';
import { translateLoop } from './loops.js';
import { hasMember } from './members.js';
import { binary } from './operators.js';
import { type Binder, assignName, bindPattern } from './patterns.js';
import { isDictionaryKind } from './records.js';
import { Scope } from './scope.js';
import { type Cell, UNDEFINED, type Value } from './values.js';

export function declarer(isConstant: boolean): Binder {
  return (cx, name, value) =>
    void cx.frame.scope.bindings.set(name, { cell: cx.flow.newCell(value), isConstant });
}

function binderOf({ kind }: VariableDeclaration): Binder {
  return kind === 'var' ? assignName : declarer(kind !== 'let');
}

/** Reads in a new scope, in which the names that these statements declare are hidden until they are. */
function inScopeOf(cx: Context, statements: (AnyNode | null | undefined)[], read: () => void): void {
  const { frame } = cx;
  const [outer, closuresBefore] = [frame.scope, cx.closuresMade];
  const scope = (frame.scope = new Scope(outer));
  try {
    for (const name of lexicalNames(statements)) scope.bindings.set(name, { isConstant: true });
    for (const node of statements) {
      if (node?.type === 'FunctionDeclaration' && node.id)
        declarer(false)(cx, node.id.name, makeClosure(cx, node));
    }
    read();
    cx.release(scope, closuresBefore);
  } finally {
    frame.scope = outer;
  }
}

function withTarget(cx: Context, names: string[], kind: Target['kind'], read: (exit: Label) => void): void {
  const { targets } = cx.frame;
  cx.flow.block((exit) => {
    targets.push({ names, kind, exit });
    try {
      read(exit);
    } finally {
      targets.pop();
    }
    return UNDEFINED;
  });
}

/** Each case is a block around all the earlier ones, so leaving it starts that case and falls through. */
function executeSwitch(cx: Context, { discriminant, cases }: SwitchStatement): void {
  const value = cx.flow.share(evaluate(cx, discriminant));
  withTarget(cx, [], 'switch', (end) => {
    const starts: Label[] = [];
    const dispatch = (): never => {
      cases.forEach(
        ({ test }, i) =>
          test &&
          cx.branch(
            binary(cx, '===', value, evaluate(cx, test)),
            () => cx.flow.exit(starts[i]),
            () => UNDEFINED,
          ),
      );
      return cx.flow.exit(starts[cases.findIndex(({ test }) => !test)] ?? end);
    };
    const through = (last: number): Value => {
      if (last < 0) dispatch();
      cx.flow.block((start) => ((starts[last] = start), through(last - 1)));
      const { consequent } = cases[last];
      // A name that one case declares would be unset if another case were entered, so each has its own scope.
      inScopeOf(cx, consequent, () => consequent.forEach((node) => execute(cx, node)));
      return UNDEFINED;
    };
    inScopeOf(cx, [], () => {
      for (const name of lexicalNames(cases.flatMap(({ consequent }) => consequent)))
        cx.frame.scope.bindings.set(name, { isConstant: true });
      through(cases.length - 1);
    });
  });
}

const isPath = (node: AnyNode): boolean =>
  node.type === 'Identifier' ||
  node.type === 'Literal' ||
  node.type === 'ThisExpression' ||
  (node.type === 'MemberExpression' && !node.computed && isPath(node.object));

/** The distance between the sides of `i < n`, if both are constants. */
function guessTurns(cx: Context, test: AnyNode | null | undefined): number {
  if (
    test?.type !== 'BinaryExpression' ||
    !/^[<>]=?$/.test(test.operator) ||
    !isPath(test.left) ||
    !isPath(test.right)
  )
    return Infinity;
  const undo = cx.flow.checkpoint();
  const [a, b] = [test.left, test.right]
    .map((side) => evaluate(cx, side))
    .map((side) => (side.kind === 'known' && !side.mayChange ? side.value : undefined));
  undo();
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) : Infinity;
}

/** Reads with its own copy of the variables of a `for (let …)`, and then passes on the values of `changed`. */
function inCopy(cx: Context, changed: Iterable<string>, read: () => Value): Value {
  const { frame, flow } = cx;
  const { bindings } = frame.scope;
  let value: Value = UNDEFINED;
  inScopeOf(cx, [], () => {
    for (const [name, { cell, isConstant }] of bindings)
      if (cell) declarer(isConstant)(cx, name, flow.read(cell));
    value = read();
    for (const name of changed) {
      const cell = bindings.get(name)?.cell;
      if (cell) flow.write(cell, flow.read(frame.scope.find(name)?.cell as Cell));
    }
  });
  return value;
}

/** Each turn has its own variables, which a function made in that turn keeps. */
function inTurn(cx: Context, node: AnyNode, read: (cx: Context, node: AnyNode) => Value): Value {
  const { assigned, hasFunction } = outerNames(node);
  return hasFunction ? inCopy(cx, assigned.keys(), () => read(cx, node)) : read(cx, node);
}

/** A `continue` ends only this, so that what follows it in the turn still runs. */
function executeBody(cx: Context, body: AnyNode): Value {
  const target = cx.frame.targets.at(-1) as Target;
  return cx.flow.block((next) => ((target.next = next), execute(cx, body)));
}

function executeFor(cx: Context, node: ForStatement, names: string[]): void {
  const { init, test, update, body } = node;
  inScopeOf(cx, [init], () => {
    if (init) (init.type === 'VariableDeclaration' ? execute : discard)(cx, init);
    const loop = (): Value => {
      translateLoop(cx, {
        node,
        names,
        test: test ? () => inTurn(cx, test, evaluateTested) : undefined,
        isTestedFirst: true,
        turns: guessTurns(cx, test),
        body: () => inTurn(cx, body, executeBody),
        update: () => update && inTurn(cx, update, discard),
      });
      return UNDEFINED;
    };
    if (init && outerNames(init).hasFunction) inCopy(cx, [], loop);
    else loop();
  });
}

function executeForEach(cx: Context, node: ForOfStatement | ForInStatement, names: string[]): void {
  const { left, right, body } = node;
  const source = cx.flow.share(evaluate(cx, right));
  const isOverKeys = node.type === 'ForInStatement';
  if (!isOverKeys && node.await) cx.refuse('is asynchronous');
  const [pattern, bind] =
    left.type === 'VariableDeclaration' ? [left.declarations[0].id, binderOf(left)] : [left, assignName];
  const loop = (): Value => {
    const { hasNext, takeNext, finish, turns, counter } = cx.at(right, () =>
      walk(cx, isOverKeys ? visitedKeys(cx, source) : source),
    );
    const turn = (): void => {
      const item = cx.flow.share(takeNext());
      const visit = (): Value => (bindPattern(cx, pattern, item, bind), execute(cx, body));
      // A key that an earlier turn has deleted is skipped.
      const mayBeGone =
        isOverKeys && (source.kind === 'struct' || kindsOf(cx, source).some(isDictionaryKind));
      if (mayBeGone) cx.branch(hasMember(cx, source, item, 'own'), visit, () => UNDEFINED);
      else visit();
    };
    translateLoop(cx, {
      node,
      names,
      counter,
      turns,
      test: hasNext,
      finish,
      isTestedFirst: true,
      body: () => inScopeOf(cx, [left], turn),
    });
    return UNDEFINED;
  };
  if (isOverKeys) cx.branch(isNullish(source), () => UNDEFINED, loop);
  else loop();
}

function executeNode(cx: Context, node: AnyNode, names: string[]): unknown {
  const { flow, frame } = cx;
  switch (node.type) {
    case 'EmptyStatement':
    case 'DebuggerStatement':
    case 'FunctionDeclaration':
      return;
    case 'ClassDeclaration':
      return declarer(false)(cx, (node.id as Identifier).name, cx.defineClass(node as ClassNode));
    case 'ExpressionStatement':
      return discard(cx, node.expression);
    case 'VariableDeclaration':
      if (node.kind.includes('using')) break;
      for (const { id, init } of node.declarations) {
        if (init || node.kind !== 'var')
          bindPattern(cx, id, init ? evaluate(cx, init) : UNDEFINED, binderOf(node));
      }
      return;
    case 'BlockStatement':
      return inScopeOf(cx, node.body, () => node.body.forEach((inner) => execute(cx, inner)));
    case 'IfStatement':
      return cx.branch(
        evaluateTested(cx, node.test),
        () => execute(cx, node.consequent),
        () => (node.alternate ? execute(cx, node.alternate) : UNDEFINED),
      );
    case 'SwitchStatement':
      return executeSwitch(cx, node);
    case 'ForStatement':
      return executeFor(cx, node, names);
    case 'ForOfStatement':
    case 'ForInStatement':
      return executeForEach(cx, node, names);
    case 'WhileStatement':
    case 'DoWhileStatement':
      return translateLoop(cx, {
        node,
        names,
        test: () => evaluateTested(cx, node.test),
        isTestedFirst: node.type === 'WhileStatement',
        turns: Infinity,
        body: () => execute(cx, node.body),
      });
    case 'LabeledStatement':
      return withTarget(cx, [node.label.name], 'block', () =>
        execute(cx, node.body, [...names, node.label.name]),
      );
    case 'BreakStatement':
    case 'ContinueStatement': {
      const isBreak = node.type === 'BreakStatement';
      const fits = ({ names: own, kind }: Target): boolean =>
        (isBreak || kind === 'loop') && (node.label ? own.includes(node.label.name) : kind !== 'block');
      const target = frame.targets.findLast(fits) as Target;
      return flow.exit(isBreak ? target.exit : (target.next as Label));
    }
    case 'ReturnStatement':
      return flow.exit(frame.returns, node.argument ? evaluate(cx, node.argument) : UNDEFINED);
    case 'TryStatement':
      if (node.finalizer)
        cx.at(node.finalizer, () => cx.refuse('is a `finally`', 'put its code after the `try`'));
      return cx.catching(() => execute(cx, node.block));
    case 'ThrowStatement':
      return cx.throws();
  }
  cx.refuse('is not supported in compiled code');
}

/** `names` are the labels that stand before the statement. */
export function execute(cx: Context, node: AnyNode, names: string[] = []): Value {
  cx.at(node, () => executeNode(cx, node, names));
  return UNDEFINED;
}
