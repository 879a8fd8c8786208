import { readFileSync } from 'node:fs';

export const sample = (name) => readFileSync(new URL(`../reference/files/${name}`, import.meta.url));
