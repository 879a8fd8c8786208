// Drift and selection at one locus in a small diploid population.
import { defineSimulation } from 'ulam';

const FITNESS = { AA: 1, Aa: 1, aA: 1, aa: 0.7 };

const randomElement = (rng, list) => list[(rng.random() * list.length) | 0];

class Organism {
  constructor(genotype) {
    this.genotype = genotype;
  }
  static cross(rng, mother, father) {
    return new Organism(`${mother.gamete(rng)}${father.gamete(rng)}`);
  }
  gamete(rng) {
    return this.genotype.charAt(rng.random() < 0.5 ? 0 : 1);
  }
  survives(rng) {
    return rng.random() < FITNESS[this.genotype];
  }
}

function frequency(population, allele) {
  const pool = population.flatMap((organism) => [...organism.genotype]);
  return pool.filter((gene) => gene === allele).length / pool.length;
}

export default defineSimulation({
  name: 'Drift',
  params: { size: 24, generations: 20 },
  sample(rng, { size, generations }) {
    let population = new Array(size).fill('Aa').map((genotype) => new Organism(genotype));
    let generation = 0;
    for (; generation < generations; generation++) {
      const p = frequency(population, 'a');
      if (p === 0 || p === 1) break;
      const offspring = [];
      while (offspring.length < size) {
        const child = Organism.cross(rng, randomElement(rng, population), randomElement(rng, population));
        if (child.survives(rng)) offspring.push(child);
      }
      population = offspring;
    }
    return {
      recessive: frequency(population, 'a'),
      lost: population.every(({ genotype }) => genotype === 'AA'),
      generation,
    };
  },
});
