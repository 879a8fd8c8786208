// `ulam formula`.
import { Command } from 'commander';
import { blackScholesGreeks, impliedVolatility } from '../simulations/options/closed-form.js';
import { LOGNORMAL_DEFAULTS } from '../simulations/options/terms.js';
import { formatNumber } from '../support/text.js';
import { addParameterFlags, parameterFlags, parseNumber } from './flags.js';
import { formatGreeks } from './format.js';

export function formulaCommand(): Command {
  const command = new Command('formula')
    .description("Print a European option's exact price and Greeks, or its implied volatility.")
    .option('--price <number>', 'find the volatility that gives this price', parseNumber)
    .option('--json', 'print the result as JSON');
  const readParams = addParameterFlags(command, parameterFlags(LOGNORMAL_DEFAULTS));
  return command.action(({ price, json }: { price?: number; json?: boolean }) => {
    const params = readParams();
    if (price !== undefined && params.volatility !== undefined)
      throw new Error('Give --price or --volatility, not both.');
    const implied = price === undefined ? undefined : impliedVolatility(price, params);
    const greeks = blackScholesGreeks(implied === undefined ? params : { ...params, volatility: implied });
    const heading = implied === undefined ? [] : [`  Implied volatility ${formatNumber(implied, 10)}`, ''];
    console.log(
      json
        ? JSON.stringify({ impliedVolatility: implied, ...greeks }, null, 2)
        : [...heading, ...formatGreeks(greeks)].join('\n'),
    );
  });
}
