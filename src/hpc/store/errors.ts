import { messageOf } from '../../support/errors.js';
import { isInUse } from '../windows.js';

/** Thrown if a store's files cannot be opened, read, written or removed. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

export function damaged(path: string, reason: string): StoreError {
  return new StoreError(`${path} is damaged: ${reason}.`);
}

/** Gives an error of the system a lead, such as "Cannot write x". Refusals already have one. */
export function asStoreError(lead: string, cause: unknown): StoreError {
  if (cause instanceof StoreError) return cause;
  const hint = isInUse(cause) ? '. Another program may have it open.' : '';
  return new StoreError(`${lead}: ${messageOf(cause)}${hint}`, { cause });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as { code?: string } | undefined)?.code ?? '');
}
