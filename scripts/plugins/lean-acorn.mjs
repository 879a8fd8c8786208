// Cuts acorn down to a parser of functions that the engine has already accepted. The library parses nothing else,
// so it needs no early errors, messages, module declarations or old editions, and the engine knows Unicode.
import { createHash } from 'node:crypto';
import { parse } from 'acorn';

/** Of the dist/acorn.mjs that these cuts were checked against. */
const ACORN_SHA256 = '7ae995d30aa3613cc5a97642bd65b6fe9416aca8c1f4d2f66bd73b1376360040';

/** Methods that only reject what the engine would have rejected. */
const CHECKS =
  /^(regexp_|validateRegExp|raiseRecoverable$|declareName$|check(LVal|Params|PropClash|PatternErrors|Unreserved|YieldAwait))/;
/** Methods for `import` and `export` declarations, which no function can hold. */
const MODULE_SYNTAX =
  /^(parseExport|parseImport(?!Meta)|parseWithClause|parseModuleExportName|shouldParseExport|check\w*Export$)/;

const OFF = 'locations ranges onComment onToken onInsertedSemicolon onTrailingComma preserveParens program';
const FIXED_OPTIONS = new Map([
  ...`${OFF} sourceFile directSourceFile startLocation`.split(' ').map((name) => [name, 'false']),
  ['sourceType', '"script"'],
  ['ecmaVersion', '1e8'],
]);
const OPEN_OPTIONS = 'ecmaVersion|checkPrivateFields|allowSuperOutsideMethod|allowImportExportEverywhere';

const identifierTest = (ascii, unicode) =>
  `(code) { return ${ascii} || code > 127 && /[${unicode}]/u.test(String.fromCodePoint(code)) }`;
const LETTER = 'code > 96 && code < 123 || code > 64 && code < 91 || code === 36 || code === 95';

const NEW_FUNCTIONS = new Map([
  ['isIdentifierStart', identifierTest(LETTER, '\\p{ID_Start}')],
  [
    'isIdentifierChar',
    identifierTest(`${LETTER} || code > 47 && code < 58`, '\\p{ID_Continue}\\u200c\\u200d'),
  ],
  [
    'getOptions',
    `(options) {
      for (var name in options) if (!/^(${OPEN_OPTIONS})$/.test(name)) throw new Error("The build cut out " + name);
      return options
    }`,
  ],
  ['raise', '() { throw new SyntaxError("Not a function that can be read") }'],
]);

/** Statements that would keep unused code alive, by how they start. */
const DEAD_STATEMENTS =
  /^(Parser\.(acorn|extend|parseExpressionAt) =|var (state = this\.regexpState|nonASCIIidentifier(Start)? =)|state\.reset\(|(RegExpValidationState|BranchID|Position)\.prototype\.|for \(var i = 0, list = \[9, 10)/;

/** The text that takes a node's place, if any does. */
function replacementOf(node, text) {
  if (/Statement$|^VariableDeclaration$/.test(node.type)) {
    if (DEAD_STATEMENTS.test(text)) return ';';
    const [start, method] = /^pp[$\d]*\.(\w+) = /.exec(text) ?? [];
    if (!method) return undefined;
    if (CHECKS.test(method) || MODULE_SYNTAX.test(method)) return ';';
    if (NEW_FUNCTIONS.has(method)) return `${start}function${NEW_FUNCTIONS.get(method)};`;
  } else if (node.type === 'FunctionDeclaration') {
    if (NEW_FUNCTIONS.has(node.id.name)) return `function ${node.id.name}${NEW_FUNCTIONS.get(node.id.name)}`;
  } else if (node.type === 'CallExpression' && node.callee.object?.type === 'ThisExpression') {
    const method = node.callee.property.name;
    if (CHECKS.test(method)) return 'void 0';
    if (MODULE_SYNTAX.test(method) || method === 'raise') return 'this.raise()';
  } else if (node.type === 'MemberExpression') {
    if (text === 'this.inModule' && !node.isTarget) return 'false';
    return FIXED_OPTIONS.get(/^(?:\w+\.)?options\.(\w+)$/.exec(text)?.[1]);
  }
}

export function cutAcorn(code) {
  if (createHash('sha256').update(code.replaceAll('\r', '')).digest('hex') !== ACORN_SHA256)
    throw new Error(
      'acorn has changed. Check scripts/plugins/lean-acorn.mjs against it, and renew the hash.',
    );
  const edits = [];
  (function visit(node) {
    const text = replacementOf(node, code.slice(node.start, node.end));
    if (text !== undefined) return edits.push({ ...node, text });
    if (node.type === 'AssignmentExpression') node.left.isTarget = true;
    for (const child of Object.values(node).flat()) if (child?.type) visit(child);
  })(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }));
  edits.sort((a, b) => a.start - b.start);
  const pieces = edits.map(({ start, text }, i) => code.slice(edits[i - 1]?.end ?? 0, start) + text);
  return pieces.join('') + code.slice(edits.at(-1).end);
}

export function leanAcorn() {
  return {
    name: 'lean-acorn',
    transform: (code, id) => (/node_modules[\\/]acorn[\\/]/.test(id) ? cutAcorn(code) : null),
  };
}
