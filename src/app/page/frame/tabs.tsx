import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { viewName } from '../state/address.js';
import { VIEWS, currentView } from '../views/index.js';

const tabOf = (name: string): HTMLElement | null => document.getElementById(`tab-${name}`);

function onKeyDown(event: KeyboardEvent): void {
  const at = VIEWS.indexOf(currentView.value);
  const targets: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 };
  if (!(event.key in targets) || event.altKey || event.metaKey) return;
  event.preventDefault();
  viewName.value = VIEWS.at(targets[event.key] % VIEWS.length)!.name;
  tabOf(viewName.value)?.focus();
}

export function Tabs(): VNode {
  const current = currentView.value;
  useEffect(() => {
    const tab = tabOf(current.name)!;
    const list = tab.parentElement!;
    list.scrollLeft = tab.offsetLeft - (list.clientWidth - tab.clientWidth) / 2;
  }, [current]);
  return (
    <nav role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {VIEWS.map(({ name, title }) => (
        <button
          id={`tab-${name}`}
          role="tab"
          aria-controls="view"
          aria-selected={name === current.name}
          tabIndex={name === current.name ? 0 : -1}
          onClick={() => (viewName.value = name)}
        >
          {title}
        </button>
      ))}
    </nav>
  );
}
