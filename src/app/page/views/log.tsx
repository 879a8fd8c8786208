import type { VNode } from 'preact';
import { Card, SaveButton } from '../controls/card.js';
import { downloadCsv } from '../download.js';
import { entries } from '../state/log.js';
import type { View } from './view.js';

function save(): void {
  downloadCsv('log', [
    ['Time', 'Event'],
    ...entries.value.map(({ time, text }) => [time.toISOString(), text]),
  ]);
}

function Content(): VNode {
  const actions = (
    <>
      <button class="quiet small" onClick={() => (entries.value = [])}>
        Clear
      </button>
      <SaveButton format="CSV" what="Log" save={save} />
    </>
  );
  return (
    <Card title="Log" actions={actions}>
      {entries.value.length === 0 && <p class="empty">Runs, loaded prices and errors are listed here.</p>}
      <ol class="log">
        {entries.value.map(({ time, text, isProblem }) => (
          <li>
            <time>{time.toLocaleTimeString('en-GB')}</time>
            <span class={isProblem ? 'down' : undefined}>{text}</span>
          </li>
        ))}
      </ol>
    </Card>
  );
}

export const log: View = { name: 'log', title: 'Log', Content };
