import { useEffect, useMemo, useState } from 'react';
import type { Change, RunRecord, TimingReport } from '../../../service/contract.ts';
import { Legend } from '../../components/controls.tsx';
import { Loaded, Panel } from '../../components/panel.tsx';
import { useCall, useDesignCall, useDesignKey } from '../../state/queries.ts';
import { createCamera, framing } from '../floorplan/camera.ts';
import { DeviceCanvas } from '../floorplan/device-canvas.tsx';
import { layersOf } from '../floorplan/paint.ts';

interface Props {
  run: RunRecord;
  changes: Change[];
  chosen: Change;
}

/** A change of logic reroutes many nets, and would vanish under them. */
function useRoutes(designId: number | null, { kind, nets }: Change) {
  const params = designId && kind === 'rerouted' ? { designId, nets: nets.map(({ net }) => net) } : undefined;
  return useCall('routes', params, useDesignKey(designId)).data;
}

function Picture({ run, changes, chosen, timing }: Props & { timing: TimingReport }) {
  const [camera] = useState(() => createCamera());
  const [oldRoutes, routes] = [useRoutes(run.designId, chosen), useRoutes(run.resultDesignId, chosen)];
  const layers = useMemo(() => {
    const [own, all] = [[chosen], changes].map(
      (list) => new Set(list.flatMap(({ cells }) => cells.map(({ cell }) => cell))),
    );
    return layersOf(timing, ({ cell }) => (own.has(cell) ? 'heat-0' : all.has(cell) ? 'mark' : 'heat-4'));
  }, [timing, changes, chosen]);
  useEffect(() => {
    const sites = chosen.cells.flatMap(({ from, to }) => [from ?? [], to ?? []].flat());
    const corners = (routes ?? []).flat().map(([x, y]) => ({ x, y }));
    camera.setState(framing([...sites, ...corners], timing.floorplan));
  }, [camera, chosen, routes, timing]);
  return (
    <DeviceCanvas
      label="Floorplan of the change"
      camera={camera}
      device={timing.floorplan}
      cells={timing.cells}
      layers={layers}
      moves={chosen.cells}
      routes={routes}
      oldRoutes={oldRoutes}
    />
  );
}

/** The result's floorplan around one change. */
export function ChangeMap(props: Props) {
  const entries = { 'This change': '--heat-0', Others: '--mark', Before: 'former' };
  return (
    <Panel title="Place" tools={<Legend entries={entries} />}>
      <Loaded query={useDesignCall('timing', props.run.resultDesignId)} what="the floorplan">
        {(timing) => <Picture {...props} timing={timing} />}
      </Loaded>
    </Panel>
  );
}
