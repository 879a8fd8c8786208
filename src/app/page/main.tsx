// Starts the workbench.
import { effect } from '@preact/signals';
import { render } from 'preact';
import { Workbench } from './frame/workbench.js';
import { FONT_FAMILY } from './plots/palette.js';
import { activity, stop } from './state/activity.js';
import { followAddress, viewName } from './state/address.js';
import { exportProblem } from './state/exports.js';
import { openFile } from './state/sources.js';
import { followTheme } from './state/theme.js';
import { currentView } from './views/index.js';

/** Long enough to finish typing a number. */
const TYPING_PAUSE_MS = 300;

function runQuickJobs(): void {
  effect(() => {
    const { job: main, followers = [] } = currentView.value;
    const job = [main, ...followers].find((each) => each?.wantsToStart);
    if (activity.value || !job) return;
    const timer = setTimeout(() => job.run(), job.finished.peek() ? TYPING_PAUSE_MS : 0);
    return () => clearTimeout(timer);
  });
}

function followKeys(): void {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') stop();
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void currentView.value.job?.run();
  };
  // Capturing comes before the editor, which would add a line.
  addEventListener('keydown', onKeyDown, { capture: true });
}

function acceptDroppedFiles(): void {
  addEventListener(
    'dragover',
    (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
  );
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    if (!currentView.value.usesPrices) viewName.value = 'market';
    void openFile(file);
  });
}

followTheme();
followAddress();
followKeys();
acceptDroppedFiles();
runQuickJobs();
currentView.subscribe(() => (exportProblem.value = undefined));
// A chart is not drawn again when its font arrives. Without the font, the next in the list serves.
await document.fonts.load(`12px ${FONT_FAMILY}`).catch(() => undefined);
document.body.replaceChildren();
render(<Workbench />, document.body);
