// Replaces a local table by variables, if it is short and every index into it is a constant.
import { variable } from './build.js';
import {
  type Expr,
  type Statement,
  type Table,
  type Variable,
  expressionsOf,
  forEachStatement,
  operandsOf,
} from './program.js';

const MAX_LENGTH = 16;

function findReplaceable(body: Statement[]): Set<Table> {
  const [found, indexed] = [new Set<Table>(), new Set<Table>()];
  const note = ({ table, index }: { table: Table; index: Expr }): void => {
    if (table.kind !== 'local' || table.rooms?.length || table.length > MAX_LENGTH) return;
    (index.kind === 'constant' ? found : indexed).add(table);
  };
  const visit = (expr: Expr): void => {
    if (expr.kind === 'load') note(expr);
    operandsOf(expr).forEach(visit);
  };
  forEachStatement(body, (statement) => {
    if (statement.kind === 'store') note(statement);
    expressionsOf(statement).forEach(visit);
  });
  for (const table of indexed) found.delete(table);
  return found;
}

/** It changes the statements that it is given. */
export function replaceScalarTables(body: Statement[]): Statement[] {
  const variables = new Map([...findReplaceable(body)].map((table) => [table, [] as Variable[]]));
  if (variables.size === 0) return body;
  const variableAt = ({ table, index }: { table: Table; index: Expr }): Variable | undefined => {
    const elements = variables.get(table);
    return elements && index.kind === 'constant' ? (elements[index.value] ??= variable('number')) : undefined;
  };
  // The front end puts each load of a local table in an assignment of its own.
  const replace = (statements: Statement[]): Statement[] =>
    statements.map((statement): Statement => {
      if (statement.kind === 'store') {
        const target = variableAt(statement);
        return target ? { kind: 'assign', target, value: statement.value } : statement;
      }
      if (statement.kind === 'assign' && statement.value.kind === 'load')
        return { ...statement, value: variableAt(statement.value) ?? statement.value };
      if (statement.kind === 'if') {
        statement.then = replace(statement.then);
        statement.otherwise = replace(statement.otherwise);
      } else if ('body' in statement) statement.body = replace(statement.body);
      return statement;
    });
  return replace(body);
}
