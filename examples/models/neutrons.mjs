// The fate of a neutron that hits a slab head on. Lengths are in mean free paths.
import { defineSimulation } from 'ulam';

export default defineSimulation({
  name: 'Neutrons',
  params: { thickness: 2, scatterChance: 0.9 },
  sample(rng, { thickness, scatterChance }) {
    let depth = rng.exponential();
    while (depth >= 0 && depth <= thickness && rng.bernoulli(scatterChance)) {
      // If all directions are equally likely, the cosine of the angle to any axis is uniform.
      const cosine = rng.uniform(-1, 1);
      depth += cosine * rng.exponential();
    }
    const transmitted = depth > thickness;
    const reflected = depth < 0;
    return { transmitted, reflected, absorbed: !transmitted && !reflected };
  },
});
