// Stands in for src/support/portable.ts. A function's minified text serves as its source, and as with a model's
// `uses`, the text of a list gives the outer names as the minifier left them.

const lists = /* @__PURE__ */ new WeakMap();

export function markPortable(fn, list) {
  lists.set(fn, list);
}

function scopeOf(list) {
  const names = /\[([^]*)\]/.exec(list)[1].match(/[^,\s]+/g) ?? [];
  const values = list();
  if (names.length !== values.length) throw new Error(`The outer names in ${list} cannot be read.`);
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}

export function portableSource(fn) {
  const list = lists.get(fn);
  return list && { text: String(fn).replace(/^[^(]*/, 'function'), scope: () => scopeOf(list) };
}
