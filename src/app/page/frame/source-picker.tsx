// Where the prices come from.
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Problem, describedBy } from '../controls/field.js';
import type { FileQuestion } from '../engine/price-file.js';
import { texts } from '../state/settings.js';
import {
  PRESETS,
  applyPreset,
  fetchTicker,
  fileProblem,
  linkedSource,
  loading,
  openFile,
  recentTickers,
  showDataset,
  tickerProblem,
} from '../state/sources.js';
import { SYNTHETIC, dataset } from '../state/stock.js';

interface ChipsProps<Item extends string> {
  label: string;
  items: readonly Item[];
  pick(item: Item): unknown;
}

function Chips<Item extends string>({ label, items, pick }: ChipsProps<Item>): VNode | null {
  return items.length === 0 ? null : (
    <div class="chips" role="group" aria-label={label}>
      <span>{label}</span>
      {items.map((item) => (
        <button type="button" class="small" onClick={() => pick(item)}>
          {item}
        </button>
      ))}
    </div>
  );
}

const CHOICE_WORDS: Partial<Record<FileQuestion['option'], Record<string, string>>> = {
  dateOrder: { dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' },
  decimalMark: { '.': 'Decimal point', ',': 'Decimal comma' },
  duplicates: { first: 'Keep the first', last: 'Keep the last' },
};

function Choices({ option, choices, answer }: FileQuestion & { answer(choice: string): void }): VNode {
  return (
    <div class="chips choices" role="group" aria-label="How to read the file">
      {choices.map((choice) => (
        <button type="button" onClick={() => answer(choice)}>
          {CHOICE_WORDS[option]?.[choice] ?? choice}
        </button>
      ))}
    </div>
  );
}

function TickerForm(): VNode {
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void fetchTicker(texts.ticker.value);
  };
  const onInput = ({ target }: Event): void => {
    texts.ticker.value = (target as HTMLInputElement).value;
    tickerProblem.value = undefined;
  };
  return (
    <form class="row" onSubmit={onSubmit}>
      <span class="entry">
        <input
          type="text"
          aria-label="Ticker"
          placeholder="Ticker, such as AAPL"
          autocomplete="off"
          spellcheck={false}
          value={texts.ticker.value}
          onInput={onInput}
          {...describedBy('ticker', tickerProblem.value)}
        />
      </span>
      <button>{loading.value === 'ticker' ? 'Fetching…' : 'Fetch'}</button>
    </form>
  );
}

export function SourcePicker(): VNode {
  const chooser = useRef<HTMLInputElement>(null);
  const onChange = (): void => {
    const [file] = chooser.current!.files ?? [];
    if (file) void openFile(file);
    // Otherwise choosing the same file again would do nothing.
    chooser.current!.value = '';
  };
  const trouble = fileProblem.value;
  return (
    <>
      <TickerForm />
      <Problem id="ticker" text={tickerProblem.value} />
      <Chips label="Presets" items={Object.keys(PRESETS) as (keyof typeof PRESETS)[]} pick={applyPreset} />
      <Chips label="Recent" items={recentTickers.value} pick={fetchTicker} />
      <div class="row even">
        <button
          type="button"
          title="Or drop a file anywhere on the page"
          onClick={() => chooser.current!.click()}
        >
          {loading.value === 'file' ? 'Reading…' : 'Open file…'}
        </button>
        <button
          type="button"
          disabled={dataset.value === SYNTHETIC && !linkedSource.value}
          onClick={() => showDataset(SYNTHETIC)}
        >
          Use synthetic
        </button>
      </div>
      <input ref={chooser} type="file" accept=".csv,.tsv,.txt,.xlsx,text/*" hidden onChange={onChange} />
      <Problem id="file" text={trouble?.message} />
      {trouble?.question && <Choices {...trouble.question} answer={trouble.answer} />}
    </>
  );
}
