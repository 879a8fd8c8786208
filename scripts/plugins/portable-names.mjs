// Gives the outer names in each portable function's text the names that they have in the minified file.
// The text is then nearly a repeat of the function before it, which gzip stores almost for free.
import MagicString from 'magic-string';
import { withLocalLets } from './minify.mjs';
import { minifyFunction } from './portable-sources.mjs';

/** The last two arguments of `markPortable`, as terser writes them. */
const MARK = /("function\((?:[^"\\]|\\.)*"),\(\)=>\(\{([\w$:,.+-]*)\}\)/g;

/** It goes after `minify`. */
export function portableNames() {
  return {
    name: 'portable-names',
    async renderChunk(code) {
      const edited = new MagicString(code);
      for (const { 0: whole, 1: text, 2: scope, index } of code.matchAll(MARK)) {
        const fields = scope
          .split(',')
          .filter(Boolean)
          .map((field) => field.split(':'));
        // Terser may have put a number in place of a name, or given a name that the text uses for something else.
        const isFree = (value) => /^[A-Za-z_$][\w$]*$/.test(value) && !fields.some(([key]) => key === value);
        const renamed = fields.map(([key, value = key]) => [key, isFree(value) ? value : key]);
        const newText = await minifyFunction(withLocalLets(JSON.parse(text)), Object.fromEntries(renamed));
        const newScope = renamed.map(([key, name], i) => (name === key ? fields[i].join(':') : name));
        edited.overwrite(index, index + whole.length, `${JSON.stringify(newText)},()=>({${newScope}})`);
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}
