// What --density fits and prints.
import { legendre } from '../../mlmc/bases/families.js';
import type { Density } from '../../mlmc/density/density.js';
import { fitDensity } from '../../mlmc/density/fit-density.js';
import type { Quantity } from '../../mlmc/quantities/quantity.js';
import { formatNumber, formatTable } from '../../support/text.js';

interface Fitted {
  density: Density;
  json: { warnings: string[]; percentiles?: object };
  lines: string[];
}

const ATOM_SHARE = 0.01;
const PERCENTS = [1, 5, 25, 50, 75, 95, 99];

/** Ties are usual at an end of the range, as with a payoff of 0. */
function atomWarnings(quantity: Quantity, ends: readonly number[]): string[] {
  return ends.flatMap((end) => {
    const { mean, levels } = quantity.map((x) => x === end).estimate();
    if (!(mean > ATOM_SHARE && levels[0].mean * levels[0].n > 2)) return [];
    const share = `${formatNumber(100 * mean, 2)}% of the outcomes are exactly ${formatNumber(end)}`;
    return [`${share}. A density cannot show that, so its percentiles are rough.`];
  });
}

export function fitQuantity(quantity: Quantity, size: number, log: boolean): Fitted {
  const density = fitDensity({ moments: quantity.moments(legendre(size, quantity.domain(), { log })) });
  const { converged, reason, mass, basis } = density;
  const warnings = atomWarnings(quantity, basis.domain);
  const facts = { converged, reason, warnings, mass, moments: basis.size, domain: basis.domain };
  if (!converged) return { density, json: facts, lines: [`  Warning: no density was found. ${reason}`] };
  const values = PERCENTS.map((percent) => density.quantile(percent / 100));
  const [low, high] = basis.domain.map((end) => formatNumber(end, 4));
  return {
    density,
    json: { ...facts, percentiles: Object.fromEntries(PERCENTS.map((percent, i) => [percent, values[i]])) },
    lines: [
      `  Density from ${basis.size} moments on [${low}, ${high}], which has a probability of ${formatNumber(mass, 4)}:`,
      ...formatTable([PERCENTS.map((percent) => `p${percent}`), values.map((x) => formatNumber(x, 4))], true),
      ...warnings.map((warning) => `  Warning: ${warning}`),
    ],
  };
}
