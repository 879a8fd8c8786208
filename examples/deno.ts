// deno run examples/deno.ts
// It needs no permissions. The import may also be the URL of a copy of dist/ulam.min.mjs.
import { BlackScholesSimulation } from 'ulam';

const { mean, stats } = await new BlackScholesSimulation().run(1_000_000, {
  seed: 42,
  params: { strike: 110 },
});

console.log(
  `The call is worth ${mean.toFixed(3)} (${stats.ciMean.low.toFixed(3)} to ${stats.ciMean.high.toFixed(3)}).`,
);
