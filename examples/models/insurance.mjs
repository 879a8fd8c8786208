// An insurer's claims in one year: a Poisson number of them, each of lognormal size.
import { defineSimulation } from 'ulam';

export default defineSimulation({
  name: 'Insurance',
  params: { claimsPerYear: 20, medianClaim: 5000, sigma: 1 },
  sample(rng, { claimsPerYear, medianClaim, sigma }) {
    const claims = rng.poisson(claimsPerYear);
    let loss = 0;
    for (let i = 0; i < claims; i++) loss += rng.lognormal(Math.log(medianClaim), sigma);
    return loss;
  },
});
