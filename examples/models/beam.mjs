// A steel floor beam on two supports. It fails if the bending moment at its middle exceeds what it can resist.
import { defineSimulation } from 'ulam';
import { gumbel, lognormal, normal } from 'ulam/distributions';

export default defineSimulation({
  name: 'Beam',
  params: { span: 6 }, // m
  inputs: {
    strength: lognormal({ mean: 400, sd: 28 }), // MPa
    modulus: lognormal({ mean: 630, sd: 25 }), // cm³, of the section
    deadLoad: normal(12, 1.2), // kN/m
    liveLoad: gumbel({ mean: 10, sd: 3 }), // kN/m, the greatest in the beam's life
  },
  sample(rng, { span, strength, modulus, deadLoad, liveLoad }) {
    const resistance = (strength * modulus) / 1000; // kN m
    const moment = ((deadLoad + liveLoad) * span ** 2) / 8;
    return { margin: resistance - moment };
  },
});
