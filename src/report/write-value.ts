import { forJson } from '../core/result/result.js';
import { hasFields } from './subject.js';

const MAX_VALUE_LENGTH = 600;

/** Numbers keep every digit, so that the run can be repeated from the page. */
export function writeValue(value: unknown): string {
  // A distribution writes itself.
  const isData = typeof value === 'object' && !hasFields(value, 'family', 'quantile');
  const text = isData ? JSON.stringify(forJson(value)) : String(value);
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}… (cut short)` : text;
}
