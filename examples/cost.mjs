// node examples/cost.mjs
import { writeFileSync } from 'node:fs';
import { sensitivity } from 'ulam/analysis';
import { htmlReport } from 'ulam/report';
import office from './models/cost.mjs';

const drivers = await sensitivity(office, 100_000, { seed: 1 });
const { cost, isOver } = drivers.result.outputs;

console.log(`Mean cost, in thousands: ${cost.mean.toFixed(0)}`);
console.log(`P80 cost, enough 4 times in 5: ${cost.percentile(80).toFixed(0)}`);
console.log(`Chance of exceeding ${office.defaults.budget}: ${isOver.mean.toFixed(3)}`);
console.log(`\n${drivers}`);

writeFileSync('cost.html', htmlReport(drivers));
console.log('\nOpen cost.html for the tornado chart.');
