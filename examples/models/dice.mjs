// The total of a throw of dice.
import { defineSimulation } from 'ulam';

export default defineSimulation({
  name: 'Dice',
  params: { nDice: 3, sides: 6 },
  sample(rng, { nDice, sides }) {
    let total = 0;
    for (let i = 0; i < nDice; i++) total += rng.integer(1, sides + 1);
    return total;
  },
});
