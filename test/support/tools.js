// Finds the outside tools that platform tests need. Without one a test skips, except under .ci/run.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { ROOT } from './commands.js';

/** Skips the test, or fails it under .ci/run. */
export function missing(context, message) {
  if (process.env.ULAM_REQUIRE_TOOLS) throw new Error(message);
  context.skip(message);
}

/** The path of the first of these programs that is on the PATH. */
export function needProgram(context, ...names) {
  const paths = names.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  return paths.find(existsSync) ?? missing(context, `${names[0]} is not on the PATH`);
}

/** A path inside tools/node_modules. */
export function needTool(context, path) {
  const found = join(ROOT, 'tools/node_modules', path);
  return existsSync(found) ? found : missing(context, `${path} is not installed; run "npm run tools"`);
}

export function requireTool(context, name) {
  needTool(context, name);
  return createRequire(join(ROOT, 'tools/package.json'))(name);
}
