import type { ComponentChildren as Children, JSX } from 'preact';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => Children;
  /** `minor` columns are left out on a narrow screen; an `end` column has no visible heading. */
  readonly kind?: 'number' | 'minor' | 'number minor' | 'wide' | 'end';
}

interface Props<Row> {
  readonly rows: readonly Row[];
  readonly columns: readonly Column<Row>[];
  readonly keyOf: (row: Row) => string;
  readonly empty?: Children;
}

export function Table<Row>({ rows, columns, keyOf, empty }: Props<Row>): JSX.Element {
  if (rows.length === 0) return <>{empty}</>;
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th scope="col" class={kind}>
                {kind === 'end' ? <span class="unseen">{title}</span> : title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(({ cell, kind }) => (
                <td class={kind}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
