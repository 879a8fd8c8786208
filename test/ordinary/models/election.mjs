// Electoral college with national and regional polling errors.
import { defineSimulation } from 'ulam';

const REGIONS = ['north', 'south', 'midwest', 'west'];
// Invented polls.
const STATES = Array.from({ length: 51 }, (_, i) => ({
  name: `S${i}`,
  votes: 3 + ((i * 7) % 16),
  margin: 18 * Math.sin(i * 1.7),
  region: REGIONS[i % 4],
}));
const TO_WIN = Math.floor(STATES.reduce((sum, state) => sum + state.votes, 0) / 2) + 1;

export default defineSimulation({
  name: 'Election',
  params: { nationalError: 3, regionalError: 2, stateError: 3 },
  sample(rng, { nationalError, regionalError, stateError }) {
    const national = rng.normal(0, nationalError);
    const regional = {};
    for (const region of REGIONS) regional[region] = rng.normal(0, regionalError);
    const votes = { blue: 0, red: 0 };
    for (const state of STATES) {
      const winner =
        state.margin + national + regional[state.region] + rng.normal(0, stateError) > 0 ? 'blue' : 'red';
      votes[winner] += state.votes;
    }
    return { blueVotes: votes.blue, blueWins: votes.blue >= TO_WIN };
  },
});
