// The page's frame: toolbar, settings, the chosen view and the status bar.
import { useSignal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { Notice } from '../controls/card.js';
import { messageOf } from '../engine/protocol.js';
import { exportProblem } from '../state/exports.js';
import { fileProblem, linkedSource, tickerProblem } from '../state/sources.js';
import { dataset, estimate } from '../state/stock.js';
import { currentView } from '../views/index.js';
import type { View } from '../views/view.js';
import { StatusBar } from './status-bar.js';
import { Tabs } from './tabs.js';
import { Toolbar } from './toolbar.js';

function Sidebar({ view: { Settings, job, name } }: { view: View }): VNode | null {
  // Only a narrow screen folds the settings away. It unfolds them to show why prices did not load.
  const isOpen = useSignal(false);
  useSignalEffect(() => {
    if (fileProblem.value ?? tickerProblem.value) isOpen.value = true;
  });
  const onKeyDown = ({ key, target, ctrlKey, metaKey }: KeyboardEvent): void => {
    const isInField = target instanceof HTMLInputElement && !target.form;
    if (key === 'Enter' && isInField && !ctrlKey && !metaKey) void job?.run();
  };
  return Settings ? (
    <aside class={isOpen.value ? 'open' : undefined} aria-label="Settings">
      <button class="fold" aria-expanded={isOpen.value} onClick={() => (isOpen.value = !isOpen.value)}>
        Settings
      </button>
      <div key={name} class="settings" onKeyDown={onKeyDown}>
        <Settings />
      </div>
    </aside>
  ) : null;
}

function Notices({ view }: { view: View }): VNode {
  const warnings = [dataset.value.warning, ...(estimate.value.value?.warnings ?? [])];
  const remedy =
    linkedSource.value === 'yahoo' ? 'Press Fetch to get them.' : 'Open the same file to use them.';
  return (
    <>
      {exportProblem.value && <Notice isProblem>{exportProblem.value}</Notice>}
      {view.usesPrices && warnings.map((warning) => warning && <Notice>{warning}</Notice>)}
      {view.usesPrices && linkedSource.value && (
        <Notice>
          This link was made with other prices, which a link does not carry. {remedy} Shown now:{' '}
          {dataset.value.label}.
        </Notice>
      )}
    </>
  );
}

/** A view that cannot be drawn must not take the settings with it. */
function Guarded({ view }: { view: View }): VNode {
  const [error, retry] = useErrorBoundary();
  if (!error) return <view.Content />;
  return (
    <Notice isProblem>
      This view could not be drawn: {messageOf(error)}{' '}
      <button class="small" onClick={retry}>
        Try again
      </button>
    </Notice>
  );
}

export function Workbench(): VNode {
  const view = currentView.value;
  return (
    <>
      <Toolbar />
      <Tabs />
      <div class="body">
        <Sidebar view={view} />
        <main key={view.name}>
          <div id="view" class="stack" role="tabpanel" aria-labelledby={`tab-${view.name}`}>
            <Notices view={view} />
            <Guarded view={view} />
          </div>
        </main>
      </div>
      <StatusBar job={view.job} />
    </>
  );
}
