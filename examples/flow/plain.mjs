// npx ulam run ./plain.mjs -n 100 --seed 1
import { defineExternalSimulation } from 'ulam/hpc';
import { aquifer } from './aquifer.mjs';

export default defineExternalSimulation({
  ...aquifer,
  module: { url: import.meta.url },
  params: { sigma: 0.15, step: 0.1 },
});
