// Records the source of each function and method in a file that starts with "// @portable".
// With "// @portable text-only", it also drops the functions' bodies. See src/support/portable.ts.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse, tokenizer } from 'acorn';
import MagicString from 'magic-string';
import { minify } from 'terser';
import { SHORT_NAMES } from './minify.mjs';

const REGISTRY = fileURLToPath(new URL('../../build/js/support/portable.js', import.meta.url));

function namesOf(node) {
  if (node.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  if (node.type === 'VariableDeclaration') return node.declarations.map(({ id }) => id.name);
  return node.id ? [node.id.name] : [];
}

function functionsOf(node) {
  if (node.type === 'FunctionDeclaration') return [[node.id.name, node]];
  if (node.type !== 'ClassDeclaration') return [];
  // Of a simulation's methods, only one runs inside a sample.
  const isWanted = (name) => !node.superClass || name === 'singleSimulation';
  return node.body.body
    .filter(
      ({ kind, key, computed }) =>
        kind === 'method' && !computed && key.type === 'Identifier' && isWanted(key.name),
    )
    .map(({ key, value }) => [`${node.id.name}.prototype.${key.name}`, value]);
}

/** For a function's outer names. Terser gives its own variables small letters first. */
const outerName = (i) => (i < 26 ? String.fromCharCode(65 + i) : `_${i}`);

/** Shortens a function's own variables, and renames its outer names as `renamed` says. */
export async function minifyFunction(source, renamed) {
  // Terser renames the outer names too, if they are declared and its cache has their new names.
  const props = Object.fromEntries(Object.entries(renamed).map(([from, to]) => [`$${from}`, to]));
  const { code } = await minify(`var ${['unused', ...Object.keys(renamed)]}; (${source})`, {
    compress: false,
    mangle: { toplevel: true, reserved: ['unused'], nth_identifier: SHORT_NAMES },
    nameCache: { vars: { props } },
    format: { ascii_only: true },
  });
  return code.slice(code.indexOf(';(') + 2, -');'.length);
}

async function mark(reference, node, code, outerNames) {
  const parameters = node.params.map(({ start, end }) => code.slice(start, end)).join();
  const source = `function (${parameters}) ${code.slice(node.body.start, node.body.end)}`;
  const words = new Set([...tokenizer(source, { ecmaVersion: 'latest' })].map(({ value }) => value));
  const used = outerNames.filter((name) => words.has(name));
  const text = await minifyFunction(source, Object.fromEntries(used.map((name, i) => [name, outerName(i)])));
  const scope = used.map((name, i) => `${outerName(i)}: ${name}`);
  return `markPortable(${reference}, ${JSON.stringify(text)}, () => ({ ${scope} }));`;
}

export function portableSources() {
  return {
    name: 'portable-sources',
    async transform(code, id) {
      if (!/build[\\/]js[\\/]/.test(id)) return null;
      // tsc drops the comment when it stands above an import of types.
      const original = readFileSync(id.replace(/build[\\/]js(.*)\.js(\?copy)?$/, 'src$1.ts'), 'utf8');
      if (!original.startsWith('// @portable')) return null;
      const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
      const nodes = program.body.map((node) => node.declaration ?? node);
      const outerNames = nodes.flatMap(namesOf);
      const isReadable = ({ async, generator, start, end }) =>
        !async && !generator && !code.slice(start, end).includes('this.#');
      const functions = nodes.flatMap(functionsOf).filter(([, node]) => isReadable(node));
      const marks = await Promise.all(
        functions.map(([reference, node]) => mark(reference, node, code, outerNames)),
      );
      const kept = new MagicString(code);
      if (original.startsWith('// @portable text-only'))
        for (const [, { params, body }] of functions) {
          if (params.length > 0) kept.remove(params[0].start, params.at(-1).end);
          kept.overwrite(body.start, body.end, '{ throwTextOnly(); }');
        }
      const imports = `import { markPortable, throwTextOnly } from ${JSON.stringify(REGISTRY)};`;
      kept.append(['', imports, ...marks].join('\n'));
      return { code: kept.toString(), map: kept.generateMap() };
    },
  };
}
