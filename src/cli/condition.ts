// The condition of --where, such as `profit < 0 && demand > 900`. The text is parsed as data, and never run.
import { describe } from '../support/check.js';

export type Value = number | string | null;
/** A name, or a value that is written out. */
export type Operand = { name: string } | { value: Value };
export type Operator = '<' | '<=' | '>' | '>=' | '==' | '!=';

export type Condition =
  | { kind: 'and' | 'or'; parts: Condition[] }
  | { kind: 'not'; part: Condition }
  | { kind: 'compare'; operator: Operator; left: Operand; right: Operand };

const TOKEN =
  /\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?%?|[\p{L}_$](?:[\p{L}\p{M}\d_$.]|\[\d+\])*|`[^`]+`|"[^"]*"|'[^']*'|[=!]==?|<>|[<>]=?|&&|\|\||\S)/giu;
const OPERATORS = new Map<string, Operator>([
  ...(['<', '<=', '>', '>=', '==', '!='] as const).map((operator) => [operator, operator] as const),
  ['=', '=='],
  ['===', '=='],
  ['!==', '!='],
  ['<>', '!='],
]);
const WORDS = new Map<string, Value>([
  ['true', 1],
  ['false', 0],
  ['null', null],
  ['Infinity', Infinity],
]);

function operandOf(token: string): Operand | undefined {
  if (WORDS.has(token)) return { value: WORDS.get(token)! };
  if (/^(["']).*\1$/s.test(token)) return { value: token.slice(1, -1) };
  if (/^`.+`$/s.test(token)) return { name: token.slice(1, -1) };
  if (/^[\p{L}_$]/u.test(token) && !/^(and|or|not)$/i.test(token)) return { name: token };
  const value = /\d/.test(token) ? Number(token.replaceAll('_', '').replace('%', 'e-2')) : NaN;
  return Number.isNaN(value) ? undefined : { value };
}

export function parseCondition(text: string): Condition {
  const tokens = [...text.matchAll(TOKEN)].map(([, token]) => token);
  const take = (...words: string[]): boolean => words.includes(tokens[0]?.toLowerCase()) && !!tokens.shift();
  const fail = (wanted: string): never => {
    const found = tokens.length > 0 ? describe(tokens[0]) : 'the end';
    throw new Error(
      `--where needs ${wanted}, but found ${found}. Write comparisons, as in "profit < 0 && demand > 900".`,
    );
  };

  function operand(): Operand {
    const found = operandOf(tokens[0] ?? '') ?? fail('a name or a value');
    tokens.shift();
    return found;
  }

  /** `0 < x < 5` means what it does in mathematics, and a name alone means that it is not 0. */
  function comparison(): Condition {
    const parts: Condition[] = [];
    let left = operand();
    while (OPERATORS.has(tokens[0])) {
      const [operator, right] = [OPERATORS.get(tokens.shift()!)!, operand()];
      parts.push({ kind: 'compare', operator, left, right });
      left = right;
    }
    if (parts.length > 0) return { kind: 'and', parts };
    if ('value' in left) fail('a comparison');
    return { kind: 'compare', operator: '!=', left, right: { value: 0 } };
  }

  function term(): Condition {
    if (take('!', 'not')) return { kind: 'not', part: term() };
    if (!take('(')) return comparison();
    const inner = either();
    return take(')') ? inner : fail('a closing bracket');
  }

  function joined(kind: 'and' | 'or', sign: string, part: () => Condition): Condition {
    const parts = [part()];
    while (take(kind, sign)) parts.push(part());
    return { kind, parts };
  }

  const either = (): Condition => joined('or', '||', () => joined('and', '&&', term));
  const condition = either();
  return tokens.length === 0 ? condition : fail('a comparison, "&&" or "||"');
}
