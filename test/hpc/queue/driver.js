// A driver for a test to kill: node driver.js <kind> <url> <gate>
import { QueueBackend } from 'ulam/hpc';
import { KINDS, WIDE } from './models.js';

const [kind, url, gate] = process.argv.slice(2);
const { run, after } = { ...KINDS, wide: WIDE }[kind];
await run({ backend: new QueueBackend({ url }), params: { gate, after } });
