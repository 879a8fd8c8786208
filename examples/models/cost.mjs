// What a new branch office will cost, in thousands. Most items have a least, a likeliest and a greatest cost.
import { defineSimulation } from 'ulam';
import { bernoulli, lognormal, normal, pert } from 'ulam/distributions';

export default defineSimulation({
  name: 'Branch office',
  params: { budget: 1500, removal: 150 },
  inputs: {
    groundwork: pert(120, 160, 320),
    structure: pert(450, 520, 700),
    services: pert(200, 260, 440),
    fitOut: lognormal({ p10: 170, p90: 310 }),
    fees: pert(70, 80, 110),
    // One old site in five has asbestos to remove.
    asbestos: bernoulli(0.2),
    inflation: normal(0.04, 0.025),
  },
  sample(rng, { budget, removal, groundwork, structure, services, fitOut, fees, asbestos, inflation }) {
    const works = groundwork + structure + services + fitOut + asbestos * removal;
    const cost = works * (1 + inflation) + fees;
    return { cost, isOver: cost > budget };
  },
});
