// Removes what cannot affect the outputs, the draws or a failure.
import {
  type Block,
  type Expr,
  type Statement,
  type Table,
  type Variable,
  expressionsOf,
  forEachRead,
  forEachStatement,
} from './program.js';

function findNeeded(body: Statement[]): Set<Variable | Table> {
  const inputs = new Map<Variable | Table, Expr[]>();
  const pending: Expr[] = [];
  forEachStatement(body, (statement) => {
    const isLocalStore = statement.kind === 'store' && statement.table.kind === 'local';
    const written =
      statement.kind === 'assign' ? statement.target : isLocalStore ? statement.table : undefined;
    if (written && !inputs.has(written)) inputs.set(written, []);
    ((written && inputs.get(written)) ?? pending).push(...expressionsOf(statement));
  });
  const needed = new Set<Variable | Table>();
  for (let expr = pending.pop(); expr; expr = pending.pop()) {
    forEachRead(expr, (source) => {
      if (needed.has(source)) return;
      needed.add(source);
      for (const input of inputs.get(source) ?? []) pending.push(input);
    });
  }
  return needed;
}

/** Drops exits that only jump to where control would go anyway. */
function dropFinalExits(body: Statement[], block: Block): void {
  const last = body.at(-1);
  if (last?.kind === 'exit' && last.block === block) body.pop();
  else if (last?.kind === 'if') for (const arm of [last.then, last.otherwise]) dropFinalExits(arm, block);
  else if (last?.kind === 'block') dropFinalExits(last.body, block);
}

function sweep(body: Statement[]): Statement[] {
  const needed = findNeeded(body);
  const exited = new Set<Block>();
  forEachStatement(body, (statement) => {
    if (statement.kind === 'block') dropFinalExits(statement.body, statement);
    if (statement.kind === 'exit') exited.add(statement.block);
  });
  const keep = (statements: Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      if (statement.kind === 'assign') return needed.has(statement.target) ? [statement] : [];
      if (statement.kind === 'store')
        return statement.table.kind === 'output' || needed.has(statement.table) ? [statement] : [];
      if (statement.kind === 'if') {
        statement.then = keep(statement.then);
        statement.otherwise = keep(statement.otherwise);
        return statement.then.length + statement.otherwise.length > 0 ? [statement] : [];
      }
      if (statement.kind === 'block' && !exited.has(statement)) return keep(statement.body);
      if (statement.kind === 'block' || statement.kind === 'loop') statement.body = keep(statement.body);
      return [statement];
    });
  return keep(body);
}

export function prune(body: Statement[]): Statement[] {
  // An emptied `if` no longer needs its test, which the second sweep finds.
  return sweep(sweep(body));
}
