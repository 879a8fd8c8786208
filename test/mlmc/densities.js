// The densities of test/reference/maxent.json.
import { reference } from '../support/numbers.js';

export const normal = (x, mean = 0, sd = 1) =>
  Math.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));
export const lognormal = (x) => normal(Math.log(x)) / x;
export const mixture = (x) => 0.7 * normal(x, -1, 0.8) + 0.3 * normal(x, 2, 0.4);

const BY_NAME = { normal, lognormal, two_gaussians: mixture };

export const CASES = reference('maxent').cases.flatMap(({ name, domain, mass_in_domain: mass, runs }) =>
  runs.map((run) => ({
    name,
    domain,
    size: run.n_moments,
    pdf: (x) => BY_NAME[name](x) / mass,
    moments: run.exact_moments,
    expected: run.converged_newton,
  })),
);
