import type {
  AnyNode,
  AssignmentExpression,
  BinaryExpression,
  BinaryOperator,
  LogicalOperator,
  ObjectExpression,
  UnaryExpression,
} from 'acorn';
import type { FunctionNode } from '../source/parse.js';
import { newList } from './arrays.js';
import { call, evaluateTested, fixedArgumentsOf, inChain, keyOf, member, thisValue } from './access.js';
import type { Context } from './context.js';
import { narrow } from './dispatch.js';
import { isNullish } from './equality.js';
import { copyFields } from './fields.js';
import { fusedRounding } from './idioms.js';
import { isInstance } from './instance-of.js';
import { deleteMember, hasMember, writeMember } from './members.js';
import { binary, toNumber, toText, unary } from './operators.js';
import { assignName, bindPattern, referenceTo } from './patterns.js';
import { copyOf } from './portable/array-copies.js';
import { type LocalRecord, deleteOwn, newLiteral } from './records.js';
import { type Values, evaluateAll } from './spread.js';
import { TAGS, isNullishTag } from './tags.js';
import { type Closure, type LocalPrototype, UNDEFINED, type Value, known } from './values.js';

function lookUp(cx: Context, name: string): Value {
  const binding = cx.frame.scope.find(name);
  if (!binding) return cx.outer(name);
  return binding.cell ? cx.flow.read(binding.cell) : cx.refuse('is used before its declaration');
}

export function makeClosure(cx: Context, node: FunctionNode): Closure {
  const { source, scope } = cx.frame;
  return cx.define<Closure>({ kind: 'closure', node, source, scope });
}

function shortCircuit(cx: Context, operator: LogicalOperator, given: Value, right: () => Value): Value {
  const left = cx.flow.share(given);
  // On the path that keeps the left side, it has only some of its tags.
  const kept = (test: (tag: number) => boolean) => (): Value => narrow(cx, left, test);
  if (operator === '&&')
    return cx.branch(
      left,
      right,
      kept((tag) => tag >= 0 && tag <= TAGS.emptyText),
    );
  if (operator === '??')
    return cx.branch(
      isNullish(left),
      right,
      kept((tag) => !isNullishTag(tag)),
    );
  return cx.branch(
    left,
    kept((tag) => !isNullishTag(tag) && tag !== TAGS.emptyText),
    right,
  );
}

function assign(cx: Context, { operator, left, right }: AssignmentExpression): Value {
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = evaluate(cx, right);
    bindPattern(cx, left, value, assignName);
    return value;
  }
  const reference = referenceTo(cx, left, /^(\|\||&&|\?\?)=$/.test(operator));
  const store = (given: Value): Value => {
    const value = cx.flow.share(given);
    reference.write(value);
    return value;
  };
  const combining = operator.slice(0, -1);
  if (combining === '') return store(evaluate(cx, right));
  if (combining === '&&' || combining === '||' || combining === '??') {
    return shortCircuit(cx, combining, reference.read(), () => store(evaluate(cx, right)));
  }
  return store(binary(cx, combining as BinaryOperator, reference.read(), evaluate(cx, right)));
}

function makeRecord(cx: Context, { properties }: ObjectExpression): Value {
  const hasAccessors = properties.some(
    (property) => property.type === 'Property' && property.kind !== 'init',
  );
  const prototype = hasAccessors ? cx.newPrototype(Object.prototype, true) : Object.prototype;
  return newLiteral(cx, prototype, (record) => {
    for (const property of properties) {
      if (property.type === 'SpreadElement') {
        cx.at(property, () => copyFields(cx, record, evaluate(cx, property.argument), [], true));
        continue;
      }
      const [key, value] = [keyOf(cx, property.key, property.computed), evaluate(cx, property.value)];
      if (property.kind === 'init') writeMember(cx, record, key, value, true);
      else if (key.kind === 'known') {
        deleteOwn(cx, record as LocalRecord, String(key.value));
        (prototype as LocalPrototype).add(String(key.value), property.kind, value);
      } else cx.refuseUnknown('names a getter or setter as the sample runs');
    }
  });
}

function makeArray(cx: Context, values: Values): Value {
  if (Array.isArray(values)) return newList(cx, values);
  return values.isShared ? cx.inline(copyOf, [values.array]) : values.array;
}

function evaluateBinary(cx: Context, { operator, left, right }: BinaryExpression): Value {
  if (left.type === 'PrivateIdentifier') cx.refuse('is not supported in compiled code');
  const isMissing = (node: AnyNode): boolean =>
    (node.type === 'Identifier' && node.name === 'undefined') ||
    (node.type === 'Literal' && node.value === null) ||
    (node.type === 'UnaryExpression' && node.operator === 'void');
  const read = /^[=!]==?$/.test(operator) && [left, right].some(isMissing) ? evaluateTested : evaluate;
  const [a, b] = [read(cx, left), read(cx, right)];
  if (operator === 'in') return hasMember(cx, b, a, 'any');
  return operator === 'instanceof' ? isInstance(cx, a, b) : binary(cx, operator, a, b);
}

function evaluateUnary(cx: Context, node: UnaryExpression): Value {
  const { operator, argument } = node;
  if (operator === 'delete') {
    if (argument.type !== 'MemberExpression') cx.refuse('deletes something that is not a field');
    deleteMember(cx, evaluate(cx, argument.object), keyOf(cx, argument.property, argument.computed));
    return known(true);
  }
  const rounded = operator === '+' ? fusedRounding(cx, argument) : undefined;
  return (
    rounded ??
    unary(cx, operator, (operator === '!' || operator === 'typeof' ? evaluateTested : evaluate)(cx, argument))
  );
}

function evaluateNode(cx: Context, node: AnyNode): Value {
  switch (node.type) {
    case 'Literal':
      return node.regex || node.bigint
        ? cx.refuse(
            'is not a number, a boolean or text',
            node.regex ? 'use `includes` or `startsWith`' : 'use a number',
          )
        : known(node.value);
    case 'TemplateLiteral':
      return node.expressions.reduce(
        (text: Value, part, i) =>
          binary(
            cx,
            '+',
            binary(cx, '+', text, toText(cx, evaluate(cx, part))),
            known(node.quasis[i + 1].value.cooked),
          ),
        known(node.quasis[0].value.cooked),
      );
    case 'Identifier':
      return lookUp(cx, node.name);
    case 'ThisExpression':
      return thisValue(cx);
    case 'ArrayExpression':
      return makeArray(cx, evaluateAll(cx, node.elements));
    case 'ObjectExpression':
      return makeRecord(cx, node);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return makeClosure(cx, node);
    case 'ClassExpression':
      return cx.defineClass(node);
    case 'UnaryExpression':
      return evaluateUnary(cx, node);
    case 'UpdateExpression': {
      const reference = referenceTo(cx, node.argument);
      const before = cx.flow.share(toNumber(cx, reference.read()));
      const after = cx.flow.share(binary(cx, node.operator === '++' ? '+' : '-', before, known(1)));
      reference.write(after);
      return node.prefix ? after : before;
    }
    case 'BinaryExpression':
      return evaluateBinary(cx, node);
    case 'LogicalExpression':
      return shortCircuit(cx, node.operator, evaluateTested(cx, node.left), () => evaluate(cx, node.right));
    case 'ConditionalExpression':
      return cx.branch(
        evaluateTested(cx, node.test),
        () => evaluate(cx, node.consequent),
        () => evaluate(cx, node.alternate),
      );
    case 'AssignmentExpression':
      return assign(cx, node);
    case 'SequenceExpression':
      for (const part of node.expressions.slice(0, -1)) discard(cx, part);
      return evaluateNode(cx, node.expressions[node.expressions.length - 1]);
    case 'MemberExpression':
      return member(cx, node);
    case 'ChainExpression':
      return inChain(cx, () => evaluate(cx, node.expression));
    case 'CallExpression':
      return call(cx, node);
    case 'NewExpression':
      return cx.construct(evaluate(cx, node.callee), fixedArgumentsOf(cx, node.arguments));
    default:
      cx.refuse('is not supported in compiled code');
  }
}

export function evaluate(cx: Context, node: AnyNode): Value {
  return cx.at(node, () => cx.usable(evaluateNode(cx, node)));
}

/** Evaluates for the effects alone. Minifiers write `if` as `&&` and `?:`, whose values need not merge. */
export function discard(cx: Context, node: AnyNode): Value {
  return cx.at(node, () => {
    const nothing = (): Value => UNDEFINED;
    if (node.type === 'ConditionalExpression') {
      cx.branch(
        evaluateTested(cx, node.test),
        () => discard(cx, node.consequent),
        () => discard(cx, node.alternate),
      );
    } else if (node.type === 'LogicalExpression' && node.operator === '&&') {
      cx.branch(evaluateTested(cx, node.left), () => discard(cx, node.right), nothing);
    } else if (node.type === 'LogicalExpression' && node.operator === '||') {
      cx.branch(evaluateTested(cx, node.left), nothing, () => discard(cx, node.right));
    } else if (node.type === 'SequenceExpression') node.expressions.forEach((part) => discard(cx, part));
    else evaluateNode(cx, node);
    return UNDEFINED;
  });
}
