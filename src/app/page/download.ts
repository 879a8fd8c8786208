import { type Cell, toCsv } from './csv.js';

export function download(title: string, extension: string, content: Blob): void {
  const stem = title.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const link = document.createElement('a');
  link.download = `${['ulam', ...stem].join('-').slice(0, 80)}.${extension}`;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadCsv(title: string, rows: Cell[][]): void {
  download(title, 'csv', new Blob([toCsv(rows)], { type: 'text/csv' }));
}
