// The first test file of a run that imports this packs the package, and installs it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildOnce } from './build-once.js';
import { ROOT, succeed } from './commands.js';

/** The folder of a project that has only the packed package. */
export const project = await buildOnce('project', async (cwd) => {
  const tarball = await succeed('npm', ['pack', '--silent', '--pack-destination', cwd], { cwd: ROOT });
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed('npm', ['install', '--offline', '--no-audit', '--no-fund', `./${tarball.trim()}`], { cwd });
});
