// Installs the packed package into an empty project, once. Tests get its path from `inject('project')`.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, succeed } from './commands.js';

export default async function setup({ provide }) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'ulam-test-')));
  const tarball = (
    await succeed('npm', ['pack', '--silent', '--pack-destination', project], { cwd: ROOT })
  ).trim();
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed('npm', ['install', '--offline', '--no-audit', '--no-fund', `./${tarball}`], { cwd: project });
  provide('project', project);
  return () => rmSync(project, { recursive: true, force: true });
}
