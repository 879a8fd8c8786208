// The packed package on Node for ARM64, under QEMU. `.ci/tools/arm` installs both.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { succeed } from '../support/commands.js';
import { FROZEN, fingerprintsOn, needNode, printing, projectWithStores } from '../support/installed.js';
import { needProgram } from '../support/tools.js';

const cwd = projectWithStores();

test.for(['sequential', 'thread', 'process'])(
  'ARM64 gives the frozen output on %s',
  { timeout: 600_000 },
  async (backend, context) => {
    const [qemu, node] = [needProgram(context, 'qemu-aarch64'), needNode(context, 'arm', 'arm64')];
    // The kernel cannot start an ARM program by itself, so child processes go through this script too.
    const launcher = join(cwd, `node-${backend}`);
    writeFileSync(launcher, `#!/bin/sh\nexec '${qemu}' -L /usr/aarch64-linux-gnu '${node}' "$@"\n`, {
      mode: 0o755,
    });
    const body = `process.execPath = ${JSON.stringify(launcher)};
    return [process.arch, await (async () => { ${fingerprintsOn(backend)} })()];`;
    const printed = await succeed(launcher, ['--input-type=module', '-e', printing(body)], {
      cwd,
      timeout: 580_000,
    });
    expect(JSON.parse(printed)).toEqual(['arm64', FROZEN]);
  },
);
