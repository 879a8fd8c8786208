// The phases of a plan, as they are typed and as the address holds them.

export const PACES = { 12: 'Monthly', 1: 'Yearly', once: 'Once' };

/** The numbers stay text, so that one that is half typed survives. */
export interface Phase {
  kind: 'in' | 'out';
  amount: string;
  pace: `${keyof typeof PACES}`;
  from: string;
  to: string;
  indexed: boolean;
}

export const MAX_PHASES = 20;

function isPhase(value: unknown): value is Phase {
  const { kind, amount, pace, from, to, indexed } = Object(value) as Phase;
  return (
    ['in', 'out'].includes(kind) &&
    [amount, pace, from, to].every((text) => typeof text === 'string') &&
    Object.hasOwn(PACES, pace) &&
    typeof indexed === 'boolean'
  );
}

export function parsePhases(text: string): Phase[] {
  try {
    const phases: unknown = JSON.parse(text || '[]');
    if (Array.isArray(phases) && phases.length <= MAX_PHASES && phases.every(isPhase)) return phases;
  } catch {
    // The message below serves for text that is not JSON too.
  }
  throw new RangeError('The address has phases that cannot be read. Press Reset.');
}
