import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useId, useRef } from 'react';
import type { KeyboardEvent, ReactNode } from 'react';

const ROW_PX = 26;
const PAGE_ROWS = 10;

export interface Column<Row> {
  title: string;
  /** In pixels, or as a share of what is left, such as `2fr`. */
  width: number | `${number}fr`;
  kind?: 'number' | 'name';
  cell(row: Row, index: number): ReactNode;
  tooltip?(row: Row): string;
  /** Makes the heading a button, which has the rows sorted by this column. */
  sort?: { direction?: 'ascending' | 'descending'; toggle(): void };
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  /** The index of the selected row, or -1. */
  selected?: number;
  onSelect?(row: Row, index: number): void;
  /** Enter, Space or a double click. */
  onActivate?(row: Row): void;
  empty?: string;
}

/** Draws only the rows in sight. It is one stop for Tab, and the arrow keys move the selection. */
export function Table<Row>({
  label,
  columns,
  rows,
  selected = -1,
  onSelect,
  onActivate,
  empty,
}: TableProps<Row>) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PX,
    // The heading stays over the first row's worth of the scroller.
    scrollMargin: ROW_PX,
    scrollPaddingStart: ROW_PX,
    overscan: 8,
  });
  // A selection often opens a panel below, which takes room from the table.
  const heightPx = virtualizer.scrollRect?.height;
  useEffect(() => {
    if (selected >= 0) virtualizer.scrollToIndex(selected);
  }, [selected, virtualizer, heightPx]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || !onSelect || rows.length === 0) return;
    const steps = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: Infinity,
      Home: -Infinity,
    };
    if (event.key in steps) {
      const index = Math.max(0, Math.min(rows.length - 1, selected + steps[event.key as keyof typeof steps]));
      onSelect(rows[index], index);
    } else if ((event.key === 'Enter' || event.key === ' ') && selected >= 0) onActivate?.(rows[selected]);
    else return;
    event.preventDefault();
  };

  const gridTemplateColumns = columns
    .map(({ width }) => (typeof width === 'number' ? `${width}px` : `minmax(0, ${width})`))
    .join(' ');
  return (
    <div
      ref={scroller}
      className={`table ${onSelect ? 'selectable' : ''}`}
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={rows.length + 1}
      aria-activedescendant={selected >= 0 ? `${id}${selected}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div className="table-row table-head" role="row" style={{ gridTemplateColumns }}>
        {columns.map(({ title, kind, sort }, at) => (
          <div
            key={at}
            role="columnheader"
            aria-sort={sort?.direction}
            className={kind === 'number' ? kind : undefined}
          >
            {sort ? (
              <button type="button" onClick={sort.toggle}>
                {title}
              </button>
            ) : (
              title
            )}
          </div>
        ))}
      </div>
      {rows.length === 0 && <p className="muted padded">{empty}</p>}
      <div role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index }) => (
          <div
            key={index}
            id={`${id}${index}`}
            className="table-row"
            role="row"
            aria-rowindex={index + 2}
            aria-selected={onSelect && index === selected}
            style={{ gridTemplateColumns, top: index * ROW_PX }}
            onClick={() => onSelect?.(rows[index], index)}
            onDoubleClick={() => onActivate?.(rows[index])}
          >
            {columns.map(({ kind, cell, tooltip }, at) => (
              <div
                key={at}
                role="gridcell"
                className={kind === 'name' ? 'mono' : kind}
                title={tooltip?.(rows[index])}
              >
                {cell(rows[index], index)}
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}
