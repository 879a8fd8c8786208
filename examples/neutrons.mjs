// node examples/neutrons.mjs
import neutrons from './models/neutrons.mjs';

const { outputs } = await neutrons.run(1_000_000, { seed: 1 });

// From a deterministic solution of the transport equation, by discrete ordinates.
const known = { reflected: 0.3616, absorbed: 0.2819, transmitted: 0.3565 };

console.log(`Neutrons that hit a slab ${neutrons.defaults.thickness} mean free paths thick`);
for (const [fate, share] of Object.entries(known))
  console.log(`Share ${fate}: ${outputs[fate].mean.toFixed(4)} (known: ${share.toFixed(4)})`);

const absorber = await neutrons.run(1_000_000, { seed: 1, params: { scatterChance: 0 } });
const uncollided = Math.exp(-neutrons.defaults.thickness);
console.log(
  `Share transmitted if none scatter: ${absorber.mean.toFixed(4)} (known: ${uncollided.toFixed(4)})`,
);
