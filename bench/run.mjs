// npm run bench [words]: measures every case, or those whose group or name has one of the words.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { python, stopPython } from './peers/python.mjs';

// Otherwise a case would change kernels halfway, or find those of another. Those that want native ones ask.
process.env.ULAM_NATIVE = '0';

const words = process.argv.slice(2).map((word) => word.toLowerCase());
const cases = [];
let showsPython = false;
for (const file of readdirSync(new URL('cases', import.meta.url))) {
  const { default: group, needsPython = true } = await import(`./cases/${file}`);
  const isWanted = ({ name }) => words.some((word) => `${file} ${name}`.toLowerCase().includes(word));
  const wanted = words.length > 0 ? group.filter(isWanted) : group;
  cases.push(...wanted);
  showsPython ||= needsPython && wanted.length > 0;
}
if (cases.length === 0) throw new Error(`No benchmark matches ${words.join(' or ')}.`);

try {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
  console.log(showsPython ? `${(await python('versions')).value}\n` : '');
  const width = Math.max(...cases.map(({ name }) => name.length));
  for (const { name, atLeast, atMost, unit = '×', measure } of cases) {
    const { figure, detail } = await measure();
    const isMet = atMost === undefined ? figure >= atLeast : figure <= atMost;
    const bound = atMost === undefined ? `≥ ${atLeast}` : `≤ ${atMost}`;
    const target = (atMost ?? atLeast) === undefined ? '' : `${isMet ? 'meets' : 'MISSES'} ${bound}`;
    console.log(
      `${name.padEnd(width)} ${`${Number(figure.toPrecision(3))}${unit}`.padStart(8)}  ${target.padEnd(13)} ${detail}`,
    );
  }
} finally {
  await stopPython();
}
