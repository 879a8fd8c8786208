// The built-in functions of text. Each is computed before the run, for all that its arguments can be.
import type { HostFunction } from '../../source/parse.js';
import { isArray } from '../arrays.js';
import type { Context, Native } from '../context.js';
import { type Domain, domainOf, tabulate } from '../lookup.js';
import { binary, isText, numberExpr, toNumber, toText } from '../operators.js';
import { readPacked } from '../packed-text.js';
import { copyOf } from '../portable/array-copies.js';
import { clampPlace, parseWhole, roundFixed } from '../portable/numerals.js';
import * as packed from '../portable/packed-text.js';
import { encode } from '../scalars.js';
import { TAGS } from '../tags.js';
import { UNDEFINED, type Value, hasType, isPrimitive, known } from '../values.js';

const TEXT_METHODS = `at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare padEnd
padStart repeat replace replaceAll slice split startsWith substr substring toLowerCase toString toUpperCase trim`;

/** The methods whose numbers are places in the text. */
const TAKES_PLACES = /^(at|charAt|charCodeAt|codePointAt|slice|substr|substring)$/;

/** Clamps an index to the range in which it matters for these texts, so that its values can be listed. */
function placesIn(cx: Context, text: Value, place: Value): Value | Domain {
  const texts = place.kind === 'number' ? domainOf(cx, text)?.options : undefined;
  if (!texts) return place;
  const reach = 1 + Math.max(...texts.map((each) => String(each).length));
  const index = cx.inline(clampPlace, [place, known(reach)]);
  return {
    options: Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach),
    index: numberExpr(cx, index),
  };
}

function listed(cx: Context, args: (Value | Domain)[], compute: (...args: never[]) => unknown): Value {
  const value =
    tabulate(cx, args, compute) ??
    cx.refuseUnknown('makes or reads text that cannot be listed before the run', 'compute with numbers');
  // The model may change an array that it is given.
  return isArray(cx, value) ? cx.inline(copyOf, [value]) : value;
}

/** The methods that also work on text that cannot be listed. Undefined for the rest. */
function ofUnlisted(cx: Context, name: string, self: Value, args: Value[]): Value | undefined {
  if (!isText(cx, self) || domainOf(cx, self)) return undefined;
  if (name === 'slice') return readPacked(cx, packed.slicePacked, [self], args);
  const search = {
    endsWith: packed.endsWithPacked,
    includes: packed.includesPacked,
    indexOf: packed.indexOfPacked,
    split: packed.splitPacked,
    startsWith: packed.startsWithPacked,
    toString: undefined,
  }[name];
  return search && args.length === 1 && isText(cx, args[0])
    ? readPacked(cx, search, [self, args[0]])
    : undefined;
}

const methodOf =
  (fn: HostFunction): Native =>
  (cx, args, self) =>
    ofUnlisted(cx, fn.name, self, args) ??
    listed(
      cx,
      [self, ...args.map((arg) => (TAKES_PLACES.test(fn.name) ? placesIn(cx, self, arg) : arg))],
      (receiver, ...rest) => Reflect.apply(fn, receiver, rest),
    );

/** What `parseFloat` gives, if that is found without listing the text. */
function parsed(cx: Context, value: Value): Value | undefined {
  const kinds = [TAGS.number, TAGS.undefined, TAGS.numeral, TAGS.packed];
  if (!isPrimitive(value) || !encode(value, cx.tags).tags.every((tag) => kinds.includes(tag)))
    return undefined;
  // The text of -0 is "0".
  return hasType(value, 'number') ? binary(cx, '+', value, known(0)) : toNumber(cx, toText(cx, value));
}

/** `Number(x.toFixed(digits))`. The text itself is never made. */
export function roundToDigits(cx: Context, number: Value, digits: Value = known(0)): Value {
  const count = digits.kind === 'known' ? digits.value : undefined;
  if (
    !hasType(number, 'number') ||
    !Number.isInteger(count) ||
    (count as number) < 0 ||
    (count as number) > 15
  )
    cx.refuseUnknown('needs a number, and a fixed count of up to 15 digits');
  if (cx.setting.single) cx.refuse('rounds exactly, which f32 cannot', 'use `Math.round`');
  return cx.inline(roundFixed, [number, known(Number(`1e${count as number}`))]);
}

export function textNatives(): [unknown, Native][] {
  const methods = TEXT_METHODS.split(/\s/).map((name) => Reflect.get(String.prototype, name) as HostFunction);
  const { toFixed, toString } = Number.prototype;
  return [
    ...[...methods, toFixed].map((fn): [unknown, Native] => [fn, methodOf(fn)]),
    [
      toString,
      (cx, args, self) => (args.length === 0 ? toText(cx, self) : methodOf(toString)(cx, args, self)),
    ],
    [String, (cx, [value = known('')]) => toText(cx, value)],
    [parseFloat, (cx, [value = UNDEFINED]) => parsed(cx, value) ?? listed(cx, [value], parseFloat)],
    [
      parseInt,
      (cx, [value = UNDEFINED, radix = UNDEFINED]) => {
        const number = radix.kind === 'known' && (radix.value ?? 10) === 10 && parsed(cx, value);
        return number ? cx.inline(parseWhole, [number]) : listed(cx, [value, radix], parseInt);
      },
    ],
  ];
}
