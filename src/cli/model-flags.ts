// The flags of a simulation's parameters and inputs, which may name a column or a distribution.
import { InvalidArgumentError } from 'commander';
import { jointOf } from '../core/model/inputs.js';
import { isList } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { printable } from '../support/text.js';
import { namesFile } from './column-file.js';
import { parseDistribution } from './distribution-text.js';
import { type ParameterFlag, parameterFlags, parseNumber } from './flags.js';
import type { AnySimulation } from './models.js';
import { isPortfolio, planFlags } from './plan-flags.js';
import { ColumnReference } from './tables.js';

export const VALUES_HELP = `A list of numbers may be a column of a table, as in history.csv#stocks. An uncertain input takes
a number, which pins it; a column, whose values it then draws; or a distribution, as in "normal(3, 0.5)".`;

const MAX_DESCRIPTION = 200;

function parseInput(text: string): unknown {
  try {
    return parseNumber(text);
  } catch {
    if (namesFile(text)) return new ColumnReference(text, 'distribution');
  }
  if (!text.includes('('))
    throw new InvalidArgumentError(
      'Write a number, a column such as history.csv#stocks, or a distribution such as "normal(3, 0.5)".',
    );
  try {
    return parseDistribution(text);
  } catch (error) {
    throw new InvalidArgumentError(printable(messageOf(error)));
  }
}

/** Numbers and JSON come first, even if a file has that name. */
function orColumn(flag: ParameterFlag): ParameterFlag {
  const parse = (text: string): unknown => {
    try {
      return flag.parse(text);
    } catch (error) {
      if (namesFile(text)) return new ColumnReference(text, 'list');
      throw new InvalidArgumentError(`${messageOf(error)} Or name a column, as in history.csv#stocks.`);
    }
  };
  const { placeholder, description } = flag;
  return {
    ...flag,
    parse,
    placeholder: placeholder.replace('>', '|file>'),
    description:
      description.length > MAX_DESCRIPTION ? `${description.slice(0, MAX_DESCRIPTION)}…` : description,
  };
}

export function modelFlags(simulation: AnySimulation): Record<string, ParameterFlag> {
  const { defaults } = simulation;
  const holdsNumbers = (value: unknown): boolean =>
    isList(value) && (value.length === 0 || typeof value[0] === 'number');
  const inputs: object = jointOf(simulation) ? Reflect.get(simulation, 'inputs') : {};
  return Object.fromEntries([
    ...Object.entries(parameterFlags(defaults)).map(([name, flag]) => [
      name,
      holdsNumbers(defaults[name]) ? orColumn(flag) : flag,
    ]),
    ...Object.entries(isPortfolio(simulation) ? planFlags(simulation) : {}),
    // An input may stand in for the parameter of its name.
    ...Object.entries(inputs).map(([name, distribution]) => [
      name,
      {
        placeholder: '<value>',
        parse: parseInput,
        description: `default: ${distribution}`,
        group: 'Uncertain inputs:',
      },
    ]),
  ]);
}
