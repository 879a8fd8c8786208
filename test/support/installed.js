// What the tests of other builds of Node share: a project with the packed package, and the frozen output.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { ROOT, makeFolder } from './commands.js';
import { project } from './project.js';
import { missing } from './tools.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ulam');

export const FROZEN = ['frozen.json', 'frozen-subpaths.json'].map((name) =>
  JSON.parse(read(`../platform/${name}`)),
);

/** The body of an async function, which should return `FROZEN` in a folder from `projectWithStores`. */
export const fingerprintsOn = (backend) =>
  `const entries = await Promise.all([import('ulam'), import('ulam/mlmc'), import('ulam/mesh')]);
  const { fingerprint } = await import('./fingerprint.js');
  const { subpathFingerprint } = await import('./subpath-fingerprint.js');
  return [
    await fingerprint(entries[0], { backend: '${backend}', nWorkers: 2 }),
    await subpathFingerprint(...entries, '${backend}'),
  ];`;

/** A program that prints what the body of an async function returns, as JSON. */
export const printing = (body) =>
  `(async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;

/** A copy of the project, since other tests need one without h5wasm. */
export function projectWithStores(files = {}, parent = project) {
  const folder = makeFolder(parent, {
    'package.json': '{ "type": "module" }',
    'fingerprint.js': read('fingerprint.js'),
    'subpath-fingerprint.js': read('subpath-fingerprint.js'),
    ...files,
  });
  for (const [from, name] of [
    [project, 'node_modules/ulam'],
    [ROOT, 'node_modules/h5wasm'],
  ])
    cpSync(join(from, name), join(folder, name), { recursive: true });
  return folder;
}

/** The path of a build of Node that `.ci/tools/<script>` installs. */
export function needNode(context, script, name, program = 'node') {
  const folder = join(CACHE, `node-${name}`);
  if (!existsSync(join(folder, 'complete')))
    missing(context, `Node (${name}) is not installed; run .ci/tools/${script}`);
  return join(folder, program);
}
