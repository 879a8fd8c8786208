// Terser gives each private name in a file a short name of its own. Numbering them anew in each class leaves it only a few,
// which gzip packs better.
import { parse } from 'acorn';
import MagicString from 'magic-string';

function* nodesIn(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') yield* nodesIn(child);
}

export function numberedPrivates() {
  return {
    name: 'numbered-privates',
    transform(code) {
      if (!code.includes('this.#')) return null;
      const edited = new MagicString(code);
      // A class inside another may use the outer one's names, so each statement of the module is numbered as a whole.
      for (const statement of parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
        const numbers = new Map();
        for (const { type, name, start, end } of nodesIn(statement)) {
          if (type !== 'PrivateIdentifier') continue;
          if (!numbers.has(name)) numbers.set(name, numbers.size);
          edited.overwrite(start, end, `#p${numbers.get(name)}`);
        }
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: true }) };
    },
  };
}
