// Reads the columns that one command's flags name, and tells what it took from them.
import { empirical } from '../distributions/families.js';
import type { ColumnOptions } from '../market/column/parse-column.js';
import { printable } from '../support/text.js';
import { type FileColumn, describeColumn, readColumn, splitReference, summaryOf } from './column-file.js';

/** Stands for a parameter's value until its file is read. */
export class ColumnReference {
  constructor(
    readonly text: string,
    readonly use: 'list' | 'distribution',
  ) {}
}

export class Tables {
  readonly #options: ColumnOptions;
  readonly #taken: [parameter: string, column: FileColumn][] = [];

  constructor(options: ColumnOptions) {
    this.#options = options;
  }

  async read(parameter: string, value: unknown): Promise<unknown> {
    if (!(value instanceof ColumnReference)) return value;
    const { values } = await this.column(parameter, value.text);
    return value.use === 'list' ? values : empirical(values);
  }

  async column(parameter: string, reference: string): Promise<FileColumn> {
    const [file, heading] = splitReference(reference);
    const column = await readColumn(file, heading, this.#options);
    this.#taken.push([parameter, column]);
    return column;
  }

  /** The parameters, with each column in place of its reference. */
  async fill(params: Record<string, unknown>): Promise<Record<string, unknown>> {
    const filled = [];
    for (const [name, value] of Object.entries(params)) filled.push([name, await this.read(name, value)]);
    return Object.fromEntries(filled);
  }

  get notes(): string[] {
    return this.#taken.flatMap(([parameter, column]) => [
      `${parameter}: ${describeColumn(column)}.`,
      ...column.warnings.map((warning) => `  Warning: ${warning}`),
    ]);
  }

  print(): void {
    if (this.#taken.length > 0) console.log([...this.notes.map(printable), ''].join('\n'));
  }

  /** A script looks for doubts in `metadata.warnings`, so the tables' go there too. */
  addTo(json: object): object {
    if (this.#taken.length === 0) return json;
    const { metadata } = json as { metadata?: { warnings?: string[] } };
    const doubts = this.#taken.flatMap(([parameter, { file, warnings }]) =>
      warnings.map((warning) => `${parameter}, from ${file}: ${warning}`),
    );
    return {
      ...json,
      ...(doubts.length > 0 && {
        metadata: { ...metadata, warnings: [...doubts, ...(metadata?.warnings ?? [])] },
      }),
      tables: this.#taken.map(([parameter, column]) => ({ parameter, ...summaryOf(column) })),
    };
  }
}
