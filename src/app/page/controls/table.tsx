import type { VNode } from 'preact';
import type { Estimated } from 'ulam';
import type { Cell } from '../csv.js';
import { downloadCsv } from '../download.js';
import { MISSING, significant, withError } from '../format.js';
import { Card, SaveButton } from './card.js';

/** A file gets every digit of a number, and an estimate's error in a column of its own. */
export type TableCell = string | number | undefined | Estimated | { value: number | undefined; text: string };

interface Props {
  title: string;
  note?: string;
  /** Whether a long table scrolls by itself, which keeps what follows it in view. */
  scrolls?: boolean;
  columns: string[];
  /** Each starts with its heading. A short row's last cell is a remark that takes up the rest. */
  rows: TableCell[][];
}

const LONG_TABLE = 12;

const isEstimate = (cell: TableCell): cell is Estimated => typeof cell === 'object' && 'stdError' in cell;

export function shown(value: number | undefined, format: (value: number | undefined) => string): TableCell {
  return { value, text: format(value) };
}

function textOf(cell: TableCell): string {
  if (typeof cell === 'object') return 'text' in cell ? cell.text : withError(cell);
  return typeof cell === 'number' ? significant(cell) : (cell ?? MISSING);
}

/** A short word stays whole. A long name may break anywhere, or it would push the numbers out of sight. */
function headingClass(text: string): string | undefined {
  if (/\S{25}|.{33}/.test(text)) return 'long';
  return text.includes(' ') ? undefined : 'word';
}

function fileRows({ columns, rows }: Props): Cell[][] {
  const hasErrors = columns.map((_, i) => rows.some((row) => isEstimate(row[i])));
  const spread = (cell: TableCell, i: number): Cell[] => [
    typeof cell === 'object' ? cell.value : cell,
    ...(hasErrors[i] ? [isEstimate(cell) ? cell.stdError : undefined] : []),
  ];
  return [
    columns.flatMap((name, i) => (hasErrors[i] ? [name, `${name}: standard error`] : name)),
    ...rows.map((row) => columns.flatMap((_, i) => spread(row[i], i))),
  ];
}

export function Table(props: Props): VNode {
  const { title, note, columns, rows } = props;
  const isLong = props.scrolls && rows.length > LONG_TABLE;
  const save = <SaveButton format="CSV" what={title} save={() => downloadCsv(title, fileRows(props))} />;
  return (
    <Card title={title} note={note} actions={save}>
      <div class={isLong ? 'scroller long' : 'scroller'} tabIndex={isLong ? 0 : undefined}>
        <table>
          <thead>
            <tr>
              {columns.map((name) => (
                <th scope="col">{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(([heading, ...cells]) => (
              <tr>
                <th scope="row" class={headingClass(textOf(heading))}>
                  {textOf(heading)}
                </th>
                {cells.map((cell, i) => {
                  const span = i === cells.length - 1 ? columns.length - cells.length : 1;
                  return (
                    <td colSpan={span} class={span > 1 ? 'remark' : undefined}>
                      {textOf(cell)}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Card>
  );
}
