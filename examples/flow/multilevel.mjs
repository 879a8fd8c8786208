// npx ulam mlmc run ./multilevel.mjs out --seed 1 --density --plots out
import { defineExternalMultilevel } from 'ulam/hpc';
import { aquifer } from './aquifer.mjs';

export default defineExternalMultilevel({
  ...aquifer,
  module: { url: import.meta.url },
  params: { sigma: 0.15 },
  levels: [0.2, 0.1, 0.05],
});
