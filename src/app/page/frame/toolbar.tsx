import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { activity, status, stop } from '../state/activity.js';
import { address } from '../state/address.js';
import { exportReport, exportSamples } from '../state/exports.js';
import { FIELD_NAMES } from '../state/fields.js';
import { resetFields } from '../state/settings.js';
import { dataset } from '../state/stock.js';
import { switchTheme, theme } from '../state/theme.js';
import { currentView } from '../views/index.js';

const COPIED_MS = 1500;

function CopyLink(): VNode {
  const isCopied = useSignal(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(address.value);
      isCopied.value = true;
      setTimeout(() => (isCopied.value = false), COPIED_MS);
    } catch {
      status.value = 'The browser would not copy. The link is in its address bar.';
    }
  };
  return (
    <button class="quiet" onClick={copy}>
      {isCopied.value ? 'Copied' : 'Copy link'}
    </button>
  );
}

function Source(): VNode {
  const { source, label, description } = dataset.value;
  return (
    <p class={`source ${source}`} role="group" aria-label="Prices in use">
      <strong>{label}</strong>
      <span>{description}</span>
    </p>
  );
}

function reset(): void {
  stop();
  resetFields(FIELD_NAMES.filter((name) => name !== 'code' && name !== 'ticker'));
}

export function Toolbar(): VNode {
  const { job, usesPrices, reportOf = job } = currentView.value;
  const isBusy = activity.value !== undefined;
  return (
    <header class="toolbar">
      <h1>
        <img src="icon.svg" alt="" width="22" height="22" />
        ulam <span>Workbench</span>
      </h1>
      {usesPrices && <Source />}
      <div class="tools">
        <button class="quiet" title="Put every setting back to its default" onClick={reset}>
          Reset
        </button>
        <CopyLink />
        <button class="quiet" onClick={switchTheme}>
          {theme.value === 'dark' ? 'Light' : 'Dark'} theme
        </button>
      </div>
      <div class="tools">
        <button disabled={!job || isBusy} title="Every sample, as CSV" onClick={() => exportSamples(job!)}>
          Export samples
        </button>
        <button
          disabled={!reportOf || isBusy}
          title="One HTML file, with inputs, statistics and charts"
          onClick={() => exportReport(reportOf!)}
        >
          Export report
        </button>
        <button disabled={!isBusy} title="Escape" onClick={stop}>
          Stop
        </button>
        <button class="primary" disabled={!job} title="Ctrl+Enter" onClick={() => job!.run()}>
          Run
        </button>
      </div>
    </header>
  );
}
