// Keeps the settings in the address, after the #, which a browser sends to no server.
import { batch, computed, effect, signal } from '@preact/signals';
import { FIELDS, FIELD_NAMES } from './fields.js';
import { texts } from './settings.js';
import { linkedSource } from './sources.js';
import { dataset } from './stock.js';

/** Browsers limit how often the address may change. */
const WRITE_DELAY_MS = 200;

export const viewName = signal('');
/** The model that came in the address, if one did. */
export const linkedCode = signal<string | undefined>(undefined);

export const address = computed(() => {
  const query = new URLSearchParams(viewName.value ? { view: viewName.value } : {});
  const source = linkedSource.value ?? dataset.value.source;
  if (source !== 'synthetic') query.set('source', source);
  for (const name of FIELD_NAMES)
    if (texts[name].value !== FIELDS[name].initial) query.set(name, texts[name].value);
  // The box may hold a ticker that is half typed, or was not found.
  if (source === 'yahoo' && !linkedSource.value) query.set('ticker', dataset.value.label);
  return Object.assign(new URL(location.href), { hash: String(query) }).href;
});

function readAddress(): void {
  const query = new URLSearchParams(location.hash.slice(1));
  const source = query.get('source') ?? '';
  batch(() => {
    viewName.value = query.get('view') ?? '';
    for (const name of FIELD_NAMES) texts[name].value = query.get(name) ?? FIELDS[name].initial;
    linkedCode.value = query.get('code') ?? undefined;
    const { source: loaded, label } = dataset.value;
    const isLoaded = source === loaded && (source === 'file' || label === texts.ticker.value);
    linkedSource.value = ['yahoo', 'file'].includes(source) && !isLoaded ? source : undefined;
  });
}

export function followAddress(): void {
  readAddress();
  addEventListener('hashchange', readAddress);
  effect(() => {
    const next = address.value;
    const timer = setTimeout(() => history.replaceState(null, '', next), WRITE_DELAY_MS);
    return () => clearTimeout(timer);
  });
}
