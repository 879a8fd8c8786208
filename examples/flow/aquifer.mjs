// The flux past a wall of clay. It needs gmsh.
import { darcySolver } from 'ulam/hpc';

export const aquifer = {
  name: 'Aquifer',
  geometry: new URL('aquifer.geo', import.meta.url),
  fields: ({ sigma }) => ({
    porosity: { length: [0.6, 0.3], mean: -1.4, sigma, lognormal: true, regions: ['sand'] },
    conductivity: [
      // The Kozeny-Carman relation.
      { from: ['porosity'], derive: (n) => (100 * n * n * n) / ((1 - n) * (1 - n)) },
      { value: 0.01, regions: ['clay'] },
    ],
  }),
  solver: darcySolver(),
};
