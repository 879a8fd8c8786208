import type { Scanner } from './scanner.js';

/** A name without its quotes, or a comment after them. Python's mlmc adds a pair each time that it rewrites a file. */
export function unquote(scanner: Scanner, text: string): string {
  if (!text.startsWith('"')) return text;
  const quoted = /^("+[^"]+"+)\s+(?:#|\/\/)/.exec(text)?.[1] ?? text;
  if (quoted.length < 2 || !quoted.endsWith('"')) scanner.fail('this name does not end with a quote');
  let pairs = 1;
  while (2 * pairs + 2 <= quoted.length && quoted[pairs] === '"' && quoted.at(-1 - pairs) === '"') pairs++;
  return quoted.slice(pairs, -pairs);
}
