import { signal } from '@preact/signals';
import { recall, remember } from './storage.js';

type Theme = 'light' | 'dark';

export const theme = signal<Theme>('light');

function apply(next: Theme): void {
  // Charts read their colours from the styles, so those change first.
  document.documentElement.dataset.theme = next;
  theme.value = next;
}

/** The system's theme, until the user picks one. */
export function followTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const update = (): void => {
    const chosen = recall('theme');
    apply(chosen === 'dark' || (chosen !== 'light' && system.matches) ? 'dark' : 'light');
  };
  system.addEventListener('change', update);
  update();
}

export function switchTheme(): void {
  apply(theme.value === 'dark' ? 'light' : 'dark');
  remember('theme', theme.value);
}
