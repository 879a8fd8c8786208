// Remakes the tutorial's pictures from the report that it writes. It needs a build, Chromium and `npm run tools`.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withTools } from '../bench/tools.mjs';
import { followTutorial } from '../test/docs/tutorial.js';
import { ROOT } from '../test/support/commands.js';
import { openPage } from '../test/support/web.js';

const SECTIONS = { histogram: 'Statistics of profit', tornado: 'What drives profit' };

// Inside the package, a program can import it by its name.
const cwd = mkdtempSync(join(ROOT, 'build/tutorial-'));
await followTutorial(cwd);
await withTools(async (context) => {
  const page = await openPage(context);
  await page.goto(pathToFileURL(join(cwd, 'truck.html')).href);
  for (const [name, hasText] of Object.entries(SECTIONS)) {
    const figure = page.locator('section', { hasText }).locator('figure').first();
    await figure.screenshot({ path: join(ROOT, `docs/images/tutorial-${name}.png`) });
  }
});
rmSync(cwd, { recursive: true });
