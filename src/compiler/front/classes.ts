// Classes, and `new` on them. Methods of a class from outside are found on its prototype, like any other function.
import type { MethodDefinition, PropertyDefinition } from 'acorn';
import { type HostFunction, parseClass } from '../source/parse.js';
import { keyOf } from './access.js';
import type { Context } from './context.js';
import { evaluate } from './expressions.js';
import { writeMember } from './members.js';
import { isLocalRecord, newRecord, surelyHas } from './records.js';
import { Scope } from './scope.js';
import {
  type Class,
  type Closure,
  type Prototype,
  UNDEFINED,
  type Value,
  hidden,
  hostObjectOf,
  isPrimitive,
  known,
} from './values.js';

type Member = MethodDefinition | PropertyDefinition;

const membersOf = ({ body }: Class['node']): Member[] =>
  body.body.filter((member) => member.type !== 'StaticBlock');

function nameOf(cx: Context, member: Member): string {
  const key = keyOf(cx, member.key, member.computed);
  return key.kind === 'known' ? String(key.value) : cx.refuseUnknown('names a member as the sample runs');
}

/** What a function's instances inherit. */
function prototypeFor(cx: Context, maker: Value): Prototype {
  if (maker.kind === 'class') return maker.prototype;
  const fn = hostObjectOf(maker) as { prototype?: object } | undefined;
  return fn ? (cx.inputs.fact(() => fn.prototype) ?? cx.refuse('needs a class')) : Object.prototype;
}

/** Undefined if the function was not written with `class`. */
function hostClass(cx: Context, fn: HostFunction): Class | undefined {
  const source = parseClass(fn);
  if (!source) return undefined;
  const { node } = source;
  const scope = new Scope(fn);
  const prototype = (scope.home = prototypeFor(cx, known(fn)));
  if (node.id) scope.bindings.set(node.id.name, { cell: cx.flow.newCell(known(fn, true)), isConstant: true });
  const privates = new Map<string, Value>();
  for (const member of membersOf(node)) {
    if (member.type !== 'MethodDefinition' || member.key.type !== 'PrivateIdentifier' || member.static)
      continue;
    if (member.kind !== 'method')
      cx.refuse('makes an object with a private getter or setter', 'make that a method');
    const method: Closure = { kind: 'closure', node: member.value, source, scope, born: -1 };
    cx.tags.define(cx.plan.root.at(fn).at(member), method);
    privates.set(hidden(member.key.name), method);
  }
  const parent = node.superClass ? cx.inputs.value(() => Object.getPrototypeOf(fn)) : undefined;
  return { kind: 'class', node, source, scope, prototype, parent, privates, born: -1 };
}

/** For a class that the sample declares. */
export function defineClass(cx: Context, node: Class['node']): Class {
  const { source } = cx.frame;
  const parent = node.superClass ? evaluate(cx, node.superClass) : undefined;
  const prototype = cx.newPrototype(parent ? prototypeFor(cx, parent) : Object.prototype, false);
  const scope = new Scope(cx.frame.scope);
  scope.home = prototype;
  const statics = newRecord(cx, null, () => undefined);
  const made = cx.define<Class>({
    kind: 'class',
    node,
    source,
    scope,
    prototype,
    parent,
    statics,
    privates: new Map(),
  });
  if (node.id) scope.bindings.set(node.id.name, { cell: cx.flow.newCell(made), isConstant: true });
  prototype.members.set('constructor', { value: made });
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.computed))
      cx.at(member, () => cx.refuse('is not supported in a class that the sample declares'));
    if (member.type !== 'MethodDefinition' || member.kind === 'constructor') continue;
    const name = nameOf(cx, member);
    const method = cx.define<Closure>({ kind: 'closure', node: member.value, source, scope });
    const isOrdinary = !member.static && member.key.type !== 'PrivateIdentifier';
    if (isOrdinary) prototype.add(name, member.kind, method);
    else if (member.kind !== 'method')
      cx.at(member, () => cx.refuse('is a static or private getter or setter', 'make it a method'));
    else if (member.static) writeMember(cx, statics, known(name), method);
    else made.privates.set(name, method);
  }
  setFields(cx, made, made, true);
  return made;
}

function setFields(cx: Context, { node, source, scope }: Class, self: Value, areStatic: boolean): void {
  for (const member of membersOf(node)) {
    if (member.type !== 'PropertyDefinition' || member.static !== areStatic) continue;
    const inner = new Scope(scope);
    inner.self = self;
    cx.inFrame(source, member, inner, () =>
      cx.at(member, () => {
        const name = nameOf(cx, member);
        if (member.key.type === 'PrivateIdentifier') refuseTwin(cx, self, name);
        writeMember(cx, self, known(name), member.value ? evaluate(cx, member.value) : UNDEFINED, true);
        return UNDEFINED;
      }),
    );
  }
}

/** Private names are told apart by their spelling alone. */
function refuseTwin(cx: Context, self: Value, name: string): void {
  if (isLocalRecord(self) && surelyHas(cx, self, name))
    cx.refuse('has the same private name as a member of the parent class', 'rename one of them');
}

/** Runs a constructor on an object that already exists. */
function initialise(cx: Context, maker: Value, self: Value, args: Value[]): void {
  const fn = hostObjectOf(maker) as HostFunction | undefined;
  const made = maker.kind === 'class' ? maker : fn && hostClass(cx, fn);
  const checkResult = (result: Value): void => {
    if (result !== self && !isPrimitive(result))
      cx.refuse('calls a constructor that returns another object', 'call it without `new`');
  };
  if (!made) return checkResult(cx.call(maker, self, args));
  const setUp = (forParent: Value[]): void => {
    if (made.parent) initialise(cx, made.parent, self, forParent);
    for (const [name, method] of made.privates) {
      refuseTwin(cx, self, name);
      writeMember(cx, self, known(name), method, true);
    }
    setFields(cx, made, self, false);
  };
  const own = membersOf(made.node).find(
    (member) => member.type === 'MethodDefinition' && member.kind === 'constructor',
  );
  if (!own || !made.parent) setUp(args);
  if (!own) return;
  const scope = new Scope(made.scope);
  scope.callSuper = setUp;
  checkResult(
    cx.call(
      { kind: 'closure', node: (own as MethodDefinition).value, source: made.source, scope, born: -1 },
      self,
      args,
    ),
  );
}

export function newInstance(cx: Context, maker: Value, args: Value[]): Value {
  if (maker.kind === 'closure' && maker.node.type === 'ArrowFunctionExpression') cx.throws();
  if (maker.kind === 'closure') cx.setting.plan.hasPlainConstructors = true;
  return newRecord(cx, prototypeFor(cx, maker), (self) => initialise(cx, maker, self, args));
}
