// The `#private` members of an existing instance, prototype or class.
import type { MethodDefinition } from 'acorn';
import { chainOf } from '../source/classes.js';
import { askNow, hiddenParts } from '../source/inspector.js';
import { type HostFunction, parseClass } from '../source/parse.js';
import { Refusal } from '../source/refusal.js';
import { privateMembersOf } from './text.js';

export interface PrivateMember {
  name: string;
  owner: HostFunction;
  /** A method, or a getter and a setter. A field has none. */
  methods: MethodDefinition[];
}

const classOf = (prototype: object): unknown =>
  Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;

function declaredBy(owner: unknown, isStatic: boolean): PrivateMember[] {
  const hasAny = typeof owner === 'function' && Function.prototype.toString.call(owner).includes('#');
  const source = hasAny ? parseClass(owner as HostFunction) : undefined;
  const members = source ? privateMembersOf(source.node).filter((member) => member.static === isStatic) : [];
  return [...new Set(members.map(({ name }) => name))].map((name) => ({
    name,
    owner: owner as HostFunction,
    methods: members.filter(
      (member) => member.name === name && member.type === 'MethodDefinition',
    ) as MethodDefinition[],
  }));
}

/** Methods count as the prototype's, and fields as the instance's. */
export function privateMembersOn(object: object): PrivateMember[] {
  if (typeof object === 'function') return declaredBy(object, true);
  if (classOf(object)) return declaredBy(classOf(object), false).filter(({ methods }) => methods.length > 0);
  return chainOf(object).flatMap((link) =>
    declaredBy(classOf(link), false).filter(({ methods }) => methods.length === 0),
  );
}

/** One symbol stands for a name, so a class and its parent cannot both have it. */
export function checkPrivateNames(prototype: object): void {
  const names = chainOf(prototype).flatMap((link) => [
    ...declaredBy(classOf(link), false),
    ...declaredBy(classOf(link), true),
  ]);
  const twice = names.find(({ name }, i) => names.findIndex((other) => other.name === name) < i);
  if (twice)
    throw new Refusal(
      `\`${twice.owner.name}\` and its subclass both declare \`${twice.name}\``,
      'rename one of them',
    );
}

export function readPrivateField(object: object, { name, owner }: PrivateMember): unknown {
  const field = askNow(hiddenParts(object, /^#/))?.find(([found]) => found === name);
  if (field) return field[1];
  throw new Refusal(
    `the field \`${name}\` of \`${owner.name}\` is private, and only Node lets it be read`,
    'make it an ordinary field, or give the model a `module`',
  );
}
