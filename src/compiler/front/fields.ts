// Copies one record's fields to another, for spread, rest and `Object.assign`.
import { newList } from './arrays.js';
import type { Context } from './context.js';
import { split } from './dispatch.js';
import { fixedKeys } from './keys.js';
import { readMember, writeMember } from './members.js';
import * as records from './portable/records.js';
import { mayBeText } from './scalars.js';
import { UNDEFINED, type Value, isPrimitive, known } from './values.js';

/** With `defines`, no setter is called. */
export function copyFields(
  cx: Context,
  target: Value,
  given: Value,
  skipped: string[] = [],
  defines = false,
): void {
  split(cx, given, (source) => {
    if (isPrimitive(source) && !mayBeText(source)) return UNDEFINED;
    const keys = fixedKeys(cx, source)?.filter((key) => !skipped.includes(key));
    if (!keys)
      return cx.inline(records.copyFields, [
        target,
        source,
        newList(
          cx,
          skipped.map((key) => known(key)),
        ),
      ]);
    for (const key of keys) writeMember(cx, target, known(key), readMember(cx, source, known(key)), defines);
    return UNDEFINED;
  });
}
