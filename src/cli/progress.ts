import { formatNumber, formatSeconds } from '../support/text.js';

const BAR_WIDTH = 30;
const REDRAW_MS = 50;
/** A multilevel run has many short rounds, each with a larger total. */
const LATER_ROUND_MS = 1000;

/** A bar on standard error. A terminal's is redrawn in place; a log gets a line for each quarter of a slow run. */
export class ProgressBar {
  /** Undefined for JSON without a terminal, which a script is reading. */
  readonly onProgress: ((completed: number, total: number) => void) | undefined;
  readonly #started = performance.now();
  #drawnAt = -Infinity;
  #loggedAt = -Infinity;
  #quarters = 0;
  #total = 0;
  #rounds = 0;

  constructor({ json }: { json?: boolean }) {
    this.onProgress = json && !process.stderr.isTTY ? undefined : this.#update.bind(this);
  }

  #update(completed: number, total: number): void {
    const now = performance.now();
    const share = completed / total;
    if (total !== this.#total) [this.#total, this.#quarters, this.#rounds] = [total, 0, this.#rounds + 1];
    const filled = Math.floor(share * BAR_WIDTH);
    const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(100 * share)).padStart(3)}%`;
    const elapsed = (now - this.#started) / 1000;
    const left =
      elapsed > 1 && share < 1 ? `, ${formatSeconds(Math.ceil(elapsed / share - elapsed))} left` : '';
    const line = `${bar}  ${formatNumber(completed)} samples${left}`;
    if (process.stderr.isTTY) {
      if (now - this.#drawnAt < REDRAW_MS && share < 1) return;
      this.#drawnAt = now;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    } else if (elapsed > 0.1 && Math.floor(4 * share) > this.#quarters) {
      if (this.#rounds > 1 && now - this.#loggedAt < LATER_ROUND_MS) return;
      [this.#quarters, this.#loggedAt] = [Math.floor(4 * share), now];
      process.stderr.write(`${line}\n`);
    }
  }

  close(): void {
    if (this.#drawnAt > -Infinity) process.stderr.write('\n');
    this.#drawnAt = -Infinity;
  }
}
