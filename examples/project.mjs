// node examples/project.mjs
import project from './models/project.mjs';

const thousands = (amount) => (amount / 1000).toFixed(1);

const { cost, finish, isLate } = (await project.run(200_000, { seed: 1 })).outputs;

// The known answers come from numerical convolution, which only so simple a plan allows.
console.log(
  `A project of ${project.defaults.tasks.length} tasks, due in ${project.defaults.deadline} days; costs in thousands`,
);
console.log(`Mean days: ${finish.mean.toFixed(1)} (known: 63.7)`);
console.log(`Chance of missing the deadline: ${isLate.mean.toFixed(3)} (known: 0.180)`);
console.log(`Mean cost: ${thousands(cost.mean)} (known: 90.1)`);
console.log(`P80 cost, enough 4 times in 5: ${thousands(cost.percentile(80))} (known: 98.6)`);
