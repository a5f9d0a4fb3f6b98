import { scaleLinear } from 'd3-scale';
import { curveStepAfter, line } from 'd3-shape';
import { useState } from 'react';
import type { KeyboardEvent, MouseEvent } from 'react';
import type { CurvePoint } from '../../../service/contract.ts';
import { Axes, Chart } from '../../components/chart.tsx';
import type { Size } from '../../components/use-size.ts';
import * as format from '../../format.ts';

const MARGIN = { left: 46, right: 28, top: 18, bottom: 38 };
const REACH_PX = 48;
const TIP = { width: 214, height: 42, offset: 12 };

interface Props {
  /** The first is the input. */
  points: CurvePoint[];
  targetMhz: number | null;
  /** The point that a run realised, and what routing made of it. */
  realised?: CurvePoint & { routedMhz: number | null };
  /** Absent while another job runs. */
  onPick?: (point: CurvePoint) => void;
}

const describe = ({ mhz, touchedCells, addedCells }: CurvePoint): string =>
  `${format.mhz(mhz)} MHz, ${format.counted(touchedCells, 'cell')}, ${format.whole(addedCells)} added`;

function Plot({ points, targetMhz, realised, onPick, width, height }: Props & Size) {
  const [pointed, setActive] = useState<number>();
  // The curve changes while a search runs.
  const active = pointed !== undefined && pointed < points.length ? pointed : undefined;
  const drawn = realised ? [...points, realised] : points;
  const frequencies = [...drawn.map(({ mhz }) => mhz), targetMhz, realised?.routedMhz].flatMap(
    (mhz) => mhz ?? [],
  );
  const [low, high] = [Math.min(...frequencies), Math.max(...frequencies)];
  const room = Math.max(0.04 * (high - low), 0.002 * high);
  const x = scaleLinear(
    [0, Math.max(1, ...drawn.map((point) => point.touchedCells))],
    [MARGIN.left, width - MARGIN.right],
  ).nice();
  const y = scaleLinear([low - room, high + room], [height - MARGIN.bottom, MARGIN.top]).nice(5);
  const pixels = points.map(({ touchedCells, mhz }): [number, number] => [x(touchedCells), y(mhz)]);

  const nearest = ({ clientX, clientY, currentTarget }: MouseEvent<SVGGElement>): number | undefined => {
    const { left, top } = (currentTarget.ownerSVGElement as SVGSVGElement).getBoundingClientRect();
    const distances = pixels.map(([px, py]) => Math.hypot(px - clientX + left, py - clientY + top));
    return Math.min(...distances) < REACH_PX ? distances.indexOf(Math.min(...distances)) : undefined;
  };
  const pick = (index: number | undefined): void => (index ? onPick?.(points[index]) : undefined);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, Home: -Infinity, End: Infinity }[
      event.key
    ];
    if (step) setActive(Math.max(0, Math.min(points.length - 1, (active ?? 0) + step)));
    else if (event.key === 'Enter') pick(active);
  };

  const [tipX, tipY] = pixels[active ?? 0];

  return (
    <g
      className={`curve ${active && onPick ? 'pickable' : ''}`}
      role="slider"
      tabIndex={0}
      aria-label="Point of the curve. Enter closes to it."
      aria-valuemin={0}
      aria-valuemax={points.length - 1}
      aria-valuenow={active ?? 0}
      aria-valuetext={describe(points[active ?? 0])}
      onMouseMove={(event) => setActive(nearest(event))}
      onMouseLeave={() => setActive(undefined)}
      onClick={(event) => pick(nearest(event))}
      onFocus={() => setActive((index) => index ?? 0)}
      onBlur={() => setActive(undefined)}
      onKeyDown={onKeyDown}
    >
      <rect width={width} height={height} fill="transparent" />
      <Axes x={x} y={y} xTitle="Cells changed" counts="x" />
      {targetMhz !== null && (
        <>
          <line
            className="rule"
            x1={MARGIN.left}
            x2={width - MARGIN.right}
            y1={y(targetMhz)}
            y2={y(targetMhz)}
          />
          <text
            x={width - MARGIN.right - 12}
            y={y(targetMhz) + (high > targetMhz ? 14 : -6)}
            textAnchor="end"
          >
            Target {format.mhz(targetMhz)} MHz
          </text>
        </>
      )}
      <path className="trace" d={line().curve(curveStepAfter)(pixels) ?? ''} />
      {pixels.map(([cx, cy], index) => (
        <circle key={index} className="point" cx={cx} cy={cy} r={index === active ? 5 : 3} />
      ))}
      {realised && <circle className="realised" cx={x(realised.touchedCells)} cy={y(realised.mhz)} r={5} />}
      {realised && realised.routedMhz !== null && (
        <path
          className="routed"
          transform={`translate(${x(realised.touchedCells)} ${y(realised.routedMhz)})`}
          d="M0-5 5 0 0 5-5 0Z"
        />
      )}
      {active !== undefined && (
        <g
          className="tip"
          transform={`translate(${Math.min(tipX + TIP.offset, width - TIP.width - 4)} ${Math.min(tipY + TIP.offset, height - TIP.height - 4)})`}
        >
          <rect width={TIP.width} height={TIP.height} rx={5} />
          <text x={10} y={17} className="strong">
            {describe(points[active])}
          </text>
          <text x={10} y={33}>
            {active === 0
              ? 'The design as it is'
              : `${format.gain(points[0].mhz, points[active].mhz)}${onPick ? ' · click to close to it' : ''}`}
          </text>
        </g>
      )}
    </g>
  );
}

/** Predicted frequency against the number of cells that change. */
export function Curve(props: Props) {
  return <Chart label="Frequency against changes">{(size) => <Plot {...props} {...size} />}</Chart>;
}
