// Command-line text to values, and a model's parameters to flags.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isList } from '../support/check.js';

export function parseNumber(text: string): number {
  const plain = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
  if (/^[+-]?(Infinity|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?)$/i.test(plain)) return Number(plain);
  throw new InvalidArgumentError('Write a number such as 0.05, 100000 or 1e6.');
}

export function parseNumbers(text: string): number[] {
  return text.split(',').map(parseNumber);
}

function parseJson(text: string, advice = 'Write JSON, in quotes.'): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError(advice);
  }
}

export function parseSeed(text: string): unknown {
  if (/^\d+$/.test(text)) return BigInt(text);
  const advice = "Write a non-negative integer, or a result's metadata.seed as JSON.";
  if (text.startsWith('{')) return parseJson(text, advice);
  throw new InvalidArgumentError(advice);
}

/** `name`, or `name=mean`. */
export function parseControl(text: string): unknown {
  const at = text.lastIndexOf('=');
  return at < 0 ? text : { output: text.slice(0, at), mean: parseNumber(text.slice(at + 1)) };
}

/** For flags that mean nothing without another, which `needed` names. */
export function refuseFlags(options: readonly Option[], given: object, needed: string): void {
  const stray = options.find((option) => Reflect.get(given, option.attributeName()) !== undefined);
  if (stray) throw new Error(`${stray.long} needs ${needed}.`);
}

function parseBoolean(text: string): boolean {
  if (text === 'true' || text === 'false') return text === 'true';
  throw new InvalidArgumentError('Write true or false.');
}

/** What a flag's text is called in the help, and how it is read. */
interface ValueReader {
  placeholder: string;
  parse(text: string): unknown;
}

export interface ParameterFlag extends ValueReader {
  description: string;
  group: string;
  /** The flag that the help shows, without its dashes. The parameter's own name still works. */
  alias?: string;
  /** For a list: each use of the flag adds to it. */
  isRepeatable?: boolean;
}

function readerFor(fallback: unknown): ValueReader {
  if (typeof fallback === 'number') return { placeholder: '<number>', parse: parseNumber };
  if (typeof fallback === 'boolean') return { placeholder: '[true|false]', parse: parseBoolean };
  if (typeof fallback === 'string') return { placeholder: '<text>', parse: String };
  // An empty list, or null, does not say what it stands for.
  const orJson = (parse: (text: string) => unknown) => (text: string) =>
    /^\s*[+\-.\d]/.test(text) ? parse(text) : parseJson(text, 'Write numbers, or JSON in quotes.');
  if (fallback === null) return { placeholder: '<number|json>', parse: orJson(parseNumber) };
  if (isList(fallback) && fallback.length === 0)
    return { placeholder: '<numbers|json>', parse: orJson(parseNumbers) };
  const isNumbers = isList(fallback) && typeof fallback[0] === 'number';
  return {
    placeholder: isNumbers ? '<numbers>' : '<json>',
    parse: (text) => (isNumbers && !text.startsWith('[') ? parseNumbers(text) : parseJson(text)),
  };
}

export function toKebabCase(name: string): string {
  return name
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, '-')
    .replace(/[^\p{L}\d-]/gu, '-')
    .toLowerCase();
}

function describeDefault(value: unknown): string {
  return typeof value === 'number' ? String(value) : JSON.stringify(isList(value) ? [...value] : value);
}

export function parameterFlags(defaults: object): Record<string, ParameterFlag> {
  return Object.fromEntries(
    Object.entries(defaults).map(([name, fallback]) => [
      name,
      { ...readerFor(fallback), description: `default: ${describeDefault(fallback)}`, group: 'Parameters:' },
    ]),
  );
}

/**
 * Gives each parameter a flag, as `--initial-value` and as `--initialValue`. One whose flag is taken becomes
 * `--param-seed`. Returns a function that reads the parsed values.
 */
export function addParameterFlags(
  command: Command,
  flags: Record<string, ParameterFlag>,
): () => Record<string, unknown> {
  // Commander reads a leading "no-" as a negation.
  const isFree = (flag: string): boolean =>
    /^--(?!no-|-|help$)[\p{L}\d-]+$/u.test(flag) && !command.options.some(({ long }) => long === flag);
  for (const [name, { placeholder, parse, description, group, alias, isRepeatable }] of Object.entries(
    flags,
  )) {
    const add = (option: Option): void => {
      option.attributeName = () => `params.${name}`;
      command.addOption(option.helpGroup(group));
    };
    const optionFor = (flag: string): Option =>
      new Option(`${flag} ${placeholder}`, description).argParser((text, earlier: unknown) =>
        isRepeatable ? [earlier ?? [], parse(text)].flat() : parse(text),
      );
    const kebab = toKebabCase(name);
    const flag = [`--${alias ?? kebab}`, `--${kebab}`, `--${name}`].find(isFree) ?? `--param-${kebab}`;
    add(optionFor(flag));
    for (const other of [`--${kebab}`, `--${name}`]) if (isFree(other)) add(optionFor(other).hideHelp());
    if (parse === parseBoolean) add(new Option(`--no-${flag.slice(2)}`).hideHelp());
  }
  return () =>
    Object.fromEntries(Object.keys(flags).map((name) => [name, command.getOptionValue(`params.${name}`)]));
}
