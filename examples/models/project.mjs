// The cost and length of a project. Each task has a least, a likeliest and a greatest number of days.
import { defineSimulation } from 'ulam';

export default defineSimulation({
  name: 'Project',
  params: {
    deadline: 70,
    // A task stands below those that it waits for.
    tasks: [
      { name: 'Design', days: [8, 10, 18], dailyCost: 900, after: [] },
      { name: 'Server', days: [20, 30, 55], dailyCost: 1200, after: ['Design'] },
      { name: 'App', days: [15, 25, 45], dailyCost: 1000, after: ['Design'] },
      { name: 'Review', days: [2, 5, 14], dailyCost: 200, after: ['App'] },
      { name: 'Trials', days: [10, 15, 30], dailyCost: 800, after: ['Server', 'Review'] },
    ],
  },
  sample(rng, { deadline, tasks }) {
    const finishes = {};
    let cost = 0;
    for (const { name, days, dailyCost, after } of tasks) {
      const start = Math.max(0, ...after.map((earlier) => finishes[earlier]));
      const duration = rng.pert(...days);
      finishes[name] = start + duration;
      cost += duration * dailyCost;
    }
    const finish = Math.max(...Object.values(finishes));
    return { cost, finish, isLate: finish > deadline };
  },
});
