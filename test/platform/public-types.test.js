// After an intended change, `npm test -- public-types --update` rewrites the snapshot.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/entries.mjs';
import { ROOT } from '../support/commands.js';

const DIST = join(ROOT, 'dist');
const SNAPSHOT = join(ROOT, 'test/platform/public-types.txt');
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Each entry's names, then every declaration, by name. Which file of dist/ holds one does not count. */
function describeTypes(extension) {
  const names = readdirSync(DIST, { recursive: true }).filter((name) => name.endsWith(extension));
  const program = ts.createProgram(
    names.map((name) => join(DIST, name)),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const fileOf = (name) => program.getSourceFile(join(DIST, name));

  const exports = ENTRIES.map(({ name, specifier }) => {
    const lines = checker
      .getExportsOfModule(checker.getSymbolAtLocation(fileOf(name + extension)))
      .map((symbol) => {
        const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const isValue =
          target.flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
        return `    ${isValue ? '' : 'type '}${target.name === symbol.name ? '' : `${target.name} as `}${symbol.name},\n`;
      });
    return `// ${specifier}\nexport {\n${lines.sort().join('')}};\n`;
  });

  const nameOf = (node) => (node.declarationList?.declarations[0] ?? node).name?.text ?? '';
  const declarations = names.map(fileOf).flatMap((file) =>
    file.statements
      .filter((node) => !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node))
      .map((node) => ({
        name: nameOf(node),
        text: printer.printNode(ts.EmitHint.Unspecified, node, file),
      })),
  );
  // The sort is stable, so overloads keep their order.
  declarations.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return [...exports, ...declarations.map(({ text }) => `${text}\n`)].join('\n');
}

test('the public types are those of the snapshot', async () => {
  // Vitest would write a missing one, and pass.
  expect(existsSync(SNAPSHOT)).toBe(true);
  await expect(describeTypes('.d.ts')).toMatchFileSnapshot(SNAPSHOT);
});

test('those for CommonJS are the same', () => {
  expect(describeTypes('.d.cts')).toBe(describeTypes('.d.ts'));
});
