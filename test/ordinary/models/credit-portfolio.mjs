// Credit portfolio loss under a sector factor Gaussian copula.
import { defineSimulation, normalQuantile } from 'ulam';

const PD = { A: 0.001, BBB: 0.004, BB: 0.015, B: 0.05 };
const SECTORS = ['energy', 'retail', 'tech'];

class Obligor {
  constructor(rating, sector, exposure) {
    this.sector = sector;
    this.exposure = exposure;
    this.threshold = normalQuantile(PD[rating]);
  }
  lossGivenDefault(rng) {
    return this.exposure * rng.beta(2, 3);
  }
}

const BOOK = Array.from(
  { length: 200 },
  (_, i) => new Obligor(Object.keys(PD)[i % 4], SECTORS[i % 3], 1 + ((i * 37) % 20)),
);

export default defineSimulation({
  name: 'Credit',
  params: { rho: 0.2 },
  sample(rng, { rho }) {
    const economy = rng.normal();
    const factors = new Map(SECTORS.map((sector) => [sector, 0.8 * economy + 0.6 * rng.normal()]));
    const defaulted = BOOK.filter(
      (o) => Math.sqrt(rho) * factors.get(o.sector) + Math.sqrt(1 - rho) * rng.normal() < o.threshold,
    );
    return {
      loss: defaulted.reduce((sum, o) => sum + o.lossGivenDefault(rng), 0),
      defaults: defaulted.length,
    };
  },
});
