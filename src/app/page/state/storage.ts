// Small preferences. A browser may forbid storage, and then they last only for the visit.

export function recall(name: string): string | undefined {
  try {
    return localStorage.getItem(`ulam.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(`ulam.${name}`, value);
  } catch {
    // See above.
  }
}
