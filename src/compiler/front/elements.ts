// `array[index]`, with its check of the index.
import { FALSE, TRUE, and, isIndex, or } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { checkWritable, item, knownLength, lengthOf, push, put } from './arrays.js';
import type { Context, FaultOrigin } from './context.js';
import { isNumeralText } from './equality.js';
import { domainOf } from './lookup.js';
import { binary, numberExpr, toNumber } from './operators.js';
import { extend } from './portable/array-changes.js';
import { encode, hasTag, mayBePacked, truth } from './scalars.js';
import { TAGS } from './tags.js';
import { UNDEFINED, type Value, hasType, known } from './values.js';

/** The index as a number. Anything but a number or its text is a name, and so NaN. */
function indexFrom(cx: Context, key: Value): Value {
  if (hasType(key, 'number')) return cx.flow.share(key);
  const tagged = encode(key, cx.tags);
  const names = tagged.tags.map((tag) => domainOf(cx, cx.tags.constantOf(tag) ?? UNDEFINED)?.options[0]);
  if (mayBePacked(tagged) || names.some((name) => typeof name === 'string' && name in []))
    cx.refuseUnknown('chooses a property of an array as the sample runs', 'name the property');
  const isNumber = or(
    hasTag(tagged, (tag) => tag === TAGS.number),
    isNumeralText(cx, tagged),
  );
  return cx.flow.branch(
    isNumber,
    () => toNumber(cx, key),
    () => known(NaN),
  );
}

function isBelow(cx: Context, index: Value, length: Value): Expr {
  if (index.kind !== 'known')
    return length.kind === 'known' && length.value === 0
      ? FALSE
      : isIndex(numberExpr(cx, index), numberExpr(cx, length));
  const place = index.value as number;
  return and(
    Number.isInteger(place) && place >= 0 ? TRUE : FALSE,
    truth(binary(cx, '<', known(place), length)),
  );
}

const isLenient = (cx: Context): boolean => !!cx.site && cx.setting.lenient.has(cx.site.node);

function failOutside(cx: Context, index: Value, length: Value, accepts: FaultOrigin['accepts']): never {
  const size = length.kind === 'known' ? `, which has ${length.value as number} elements` : '';
  const origin: FaultOrigin = {
    refusal: cx.refusal('has an index outside the array', 'check the index first'),
    accepts,
  };
  const fault = { kind: 'index', message: `is outside the array in ${cx.quoted}${size}`, origin } as const;
  return cx.flow.fail(fault, numberExpr(cx, index));
}

/** An index outside the array fails the sample, unless the code around it `expectsMissing`. */
export function readElement(cx: Context, array: Value, key: Value, expectsMissing = false): Value {
  const [index, length] = [indexFrom(cx, key), lengthOf(cx, array)];
  return cx.flow.branch(
    isBelow(cx, index, length),
    () => item(cx, array, index),
    () => (expectsMissing || isLenient(cx) ? UNDEFINED : failOutside(cx, index, length, () => true)),
  );
}

export function writeElement(cx: Context, array: Value, key: Value, given: Value): void {
  checkWritable(cx, array);
  const [index, length, value] = [indexFrom(cx, key), lengthOf(cx, array), cx.flow.share(given)];
  const isPlain = array.kind === 'list' || (array.kind === 'reference' && array.pool.type === Array);
  // An empty array is surely meant to grow.
  if (
    array.kind === 'list' &&
    index.kind !== 'known' &&
    (isLenient(cx) || ((knownLength(cx, array) as number) <= 1 && !array.mayHaveHoles))
  )
    cx.needMemory(array);
  const mayAppend = isPlain && (index.kind === 'known' || length.kind !== 'known');
  const fail = (): never =>
    failOutside(cx, index, length, (place) => isPlain && Number.isInteger(place) && place >= 0);
  const beyond = (): Value => {
    if (!isPlain || !isLenient(cx)) fail();
    cx.require(isBelow(cx, index, known(2 ** 32 - 1)), fail);
    if (array.kind !== 'reference') cx.needMemory(array);
    cx.plan.learn(array.pool.traits, 'holes');
    return cx.inline(extend, [array, index, value]);
  };
  const append = (): Value => (push(cx, array, value), UNDEFINED);
  cx.flow.branch(
    isBelow(cx, index, length),
    () => (put(cx, array, index, value), UNDEFINED),
    () =>
      mayAppend
        ? cx.flow.branch(
            truth(binary(cx, '===', index.kind === 'known' ? known(index.value) : index, length)),
            append,
            beyond,
          )
        : beyond(),
  );
}
