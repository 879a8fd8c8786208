// A Vite plugin that builds the package when a test first needs it, so that a test of src/ alone does not wait.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRIES } from '../../scripts/entries.mjs';
import { ROOT } from './commands.js';

const timeOf = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function areKernelsStale() {
  const sources = ['asconfig.json', ...readdirSync(join(ROOT, 'assembly')).map((name) => `assembly/${name}`)];
  return sources.some((path) => timeOf(path) > timeOf('build/kernels.wasm'));
}

/** A test that starts commands may run dist/ without importing it. */
const needsBuild = (id) =>
  id === 'virtual:worker' ||
  id.endsWith('/commands.js') ||
  (id.startsWith('virtual:kernel') && areKernelsStale());

export function buildOnDemand() {
  let isBuilt = false;
  return {
    name: 'build-on-demand',
    enforce: 'pre',
    resolveId(id) {
      const entry = ENTRIES.find(({ specifier }) => specifier === id);
      if (!isBuilt && (entry || needsBuild(id))) {
        // It blocks, so that no other test reads build/ while that is half written.
        execFileSync(process.execPath, [join(ROOT, 'scripts/ensure-built.mjs')], { stdio: 'inherit' });
        isBuilt = true;
      }
      return entry ? join(ROOT, `dist/${entry.name}.js`) : null;
    },
  };
}
