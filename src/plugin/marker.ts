import { MARK } from '../compiler/source/marks.js';

/**
 * The function that attaches marks, as text. Each module gets its own, so that it need import nothing. It returns `value`.
 * `member` is the key of the function to mark in `value`, or else that function itself. `name` is the name that the
 * function would have been given where it stood.
 */
export const markerNamed = (marker: string): string => `
function ${marker}(value, list, where, member, name) {
  const key = globalThis.Symbol.for("${MARK}"), { defineProperty, getOwnPropertyDescriptor, getOwnPropertyNames, getOwnPropertySymbols } = globalThis.Object;
  const mark = (fn, owner) => typeof fn == "function" && defineProperty(fn, key, { value: { list, where, owner }, configurable: true });
  const markParts = (property, owner) => [property.value, property.get, property.set].forEach((fn) => mark(fn, owner));
  const target = typeof member == "function" ? member : value;
  if (typeof member == "string") markParts(getOwnPropertyDescriptor(value, member) || {});
  else if (mark(target) && target.prototype)
    for (const holder of [target, target.prototype])
      for (const each of [...getOwnPropertyNames(holder), ...getOwnPropertySymbols(holder)]) {
        const property = getOwnPropertyDescriptor(holder, each);
        if (!property.enumerable) markParts(property, target);
      }
  if (name && typeof getOwnPropertyDescriptor(target, "name")?.value != "function") defineProperty(target, "name", { value: name, configurable: true });
  return value;
}
`;
