import type { Tone } from './spec.js';

export const FONT_FAMILY = 'Inter, system-ui, sans-serif';

/** A colour of the present theme, as #rrggbbaa. */
export function colour(name: Tone | 'grid' | 'border' | 'panel', opacity = 1): string {
  const written = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const full = written.length === 4 ? written.replace(/\w/g, '$&$&') : written;
  return full + (256 + Math.round(255 * opacity)).toString(16).slice(1);
}
