import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { KeyboardEvent, PointerEvent, WheelEvent } from 'react';
import type { KeepOut, TimedCell } from '../../../service/contract.ts';
import { useSize } from '../../components/use-size.ts';
import type { Size } from '../../components/use-size.ts';
import * as format from '../../format.ts';
import { selectCell, useStore } from '../../state/store.ts';
import { useTheme } from '../../state/theme.ts';
import { Projection, WHOLE_DEVICE, ZOOM_STEP, zoomBy } from './camera.ts';
import type { Camera, Point } from './camera.ts';
import { boxOf, cellAt, middleOf, spanned } from './geometry.ts';
import { paint } from './paint.ts';
import type { Scene } from './paint.ts';

const CLICK_SLOP_PX = 4;
const KEY_PAN_PX = 60;
const WHEEL_PX_PER_DOUBLING = 300;
/** A view that has stood still for so long is painted sharp again. */
const REST_MS = 150;

interface Props extends Omit<Scene, 'selected'> {
  label: string;
  cells: TimedCell[];
  camera: Camera;
  /** If given, a drag draws a region instead of panning. */
  onDrawRegion?: (region: KeepOut) => void;
}

const pixelOf = ({ nativeEvent }: PointerEvent | WheelEvent): Point => ({
  x: nativeEvent.offsetX,
  y: nativeEvent.offsetY,
});

function Canvas({
  label,
  cells,
  camera,
  onDrawRegion,
  size,
  device,
  layers,
  path,
  routes,
  oldRoutes,
  moves,
  keepOuts,
}: Props & { size: Size }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ start: Point; last: Point; hasMoved: boolean }>(undefined);
  const [draft, setDraft] = useState<KeepOut>();
  const [hovered, setHovered] = useState<TimedCell>();
  const palette = useTheme((theme) => theme.palette);
  const selectedName = useStore((store) => store.cell);
  const selected = cells.find(({ cell }) => cell === selectedName);
  const view = (): Projection => new Projection(device, size, camera.getState());

  useEffect(() => {
    const scene = {
      device,
      layers,
      path,
      routes,
      oldRoutes,
      moves,
      selected,
      keepOuts: draft ? [...(keepOuts ?? []), draft] : keepOuts,
    };
    let [frame, resting] = [0, 0];
    const redraw = (isMoving = false): void => {
      frame = 0;
      clearTimeout(resting);
      const projection = new Projection(device, size, camera.getState());
      if (canvas.current && !paint(canvas.current, scene, projection, palette, isMoving))
        resting = window.setTimeout(redraw, REST_MS);
    };
    redraw();
    const unsubscribe = camera.subscribe(() => (frame ||= requestAnimationFrame(() => redraw(true))));
    return () => {
      unsubscribe();
      cancelAnimationFrame(frame);
      clearTimeout(resting);
    };
  }, [camera, device, draft, keepOuts, layers, moves, oldRoutes, palette, path, routes, selected, size]);

  const reveal = useEffectEvent((cell: TimedCell | undefined) => {
    const point = cell?.site && middleOf(boxOf(cell.site, device));
    if (point && !view().isInSight(point)) camera.setState(view().centredOn(point));
  });
  useEffect(() => reveal(selected), [selected]);

  const onPointerMove = (event: PointerEvent): void => {
    const [pixel, held] = [pixelOf(event), drag.current];
    if (!held) return setHovered(cellAt(view().toTiles(pixel), cells, device));
    held.hasMoved ||= Math.hypot(pixel.x - held.start.x, pixel.y - held.start.y) > CLICK_SLOP_PX;
    if (!held.hasMoved) return;
    if (onDrawRegion) setDraft(spanned(view().toTiles(held.start), view().toTiles(pixel), device));
    else camera.setState(view().panned(pixel.x - held.last.x, pixel.y - held.last.y));
    held.last = pixel;
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (draft) onDrawRegion?.(draft);
    else if (drag.current?.hasMoved === false)
      selectCell(cellAt(view().toTiles(pixelOf(event)), cells, device)?.cell);
    drag.current = undefined;
    setDraft(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const pan = (dx: number, dy: number) => () =>
      camera.setState(view().panned(dx * KEY_PAN_PX, dy * KEY_PAN_PX));
    const zoomIn = (): void => zoomBy(camera, ZOOM_STEP);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
      '+': zoomIn,
      '=': zoomIn,
      '-': () => zoomBy(camera, 1 / ZOOM_STEP),
      '0': () => camera.setState(WHOLE_DEVICE),
    };
    if (!event.ctrlKey && !event.metaKey) actions[event.key]?.();
  };

  return (
    <>
      <canvas
        ref={canvas}
        className={onDrawRegion ? 'drawing' : 'pannable'}
        role="application"
        aria-label={`${label}. Arrow keys pan, + and − zoom, 0 shows all.`}
        tabIndex={0}
        width={Math.round(size.width * devicePixelRatio)}
        height={Math.round(size.height * devicePixelRatio)}
        style={size}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          drag.current = { start: pixelOf(event), last: pixelOf(event), hasMoved: false };
        }}
        onPointerMove={onPointerMove}
        onPointerUp={onPointerUp}
        onPointerLeave={() => setHovered(undefined)}
        onWheel={(event) =>
          camera.setState(view().zoomedAt(pixelOf(event), 2 ** (-event.deltaY / WHEEL_PX_PER_DOUBLING)))
        }
        onKeyDown={onKeyDown}
      />
      {hovered && (
        <div className="readout">
          <span className="mono clip">{format.nameOf(hovered)}</span>
          <span className="muted">
            {format.site(hovered.site)} · slack {format.slackNs(hovered.slackPs)}
          </span>
        </div>
      )}
    </>
  );
}

/** The device with its cells and one path. */
export function DeviceCanvas(props: Props) {
  const [ref, size] = useSize();
  return (
    <div ref={ref} className="stage">
      {size && <Canvas {...props} size={size} />}
    </div>
  );
}
