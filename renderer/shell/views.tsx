import {
  FileDiff,
  Gauge,
  Grid3x3,
  History,
  House,
  Route,
  Ruler,
  ShieldCheck,
  Spline,
  TrendingUp,
  Waypoints,
} from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { lazy } from 'react';
import type { ComponentType, ReactNode } from 'react';
import type { ViewName, WorkbenchState } from '../../service/contract.ts';
import { WithTiming } from '../components/with-timing.tsx';
import type { DesignProps } from '../components/with-timing.tsx';
import { ChangesView } from '../views/changes/changes.tsx';
import { CloseView } from '../views/close/close.tsx';
import { ConstraintsView } from '../views/constraints/constraints.tsx';
import { FloorplanView } from '../views/floorplan/floorplan.tsx';
import { HistoryView } from '../views/history/history.tsx';
import { Overview } from '../views/overview/overview.tsx';
import { PathsView } from '../views/paths/paths.tsx';
import { RouteView } from '../views/route/route.tsx';
import { SignOffView } from '../views/signoff/signoff.tsx';
import { Start } from '../views/start.tsx';

// Cytoscape is as large as all the rest, so it loads when it is first needed.
const RegionView = lazy(async () => ({ default: (await import('../views/region/region.tsx')).RegionView }));

interface View {
  label: string;
  icon: LucideIcon;
  /** Stands above this view in the list, and holds for those that follow. */
  heading?: string;
  render(service: WorkbenchState): ReactNode;
}

const ofDesign = (Content: ComponentType<DesignProps>, purpose: string, of?: 'start') => () => (
  <WithTiming purpose={purpose} of={of}>
    {(props) => <Content key={props.designId} {...props} />}
  </WithTiming>
);

export const VIEWS: Record<ViewName, View> = {
  start: { label: 'Start', icon: House, render: (service) => <Start service={service} /> },
  overview: {
    label: 'Overview',
    icon: Gauge,
    heading: 'Analyse',
    render: ofDesign(Overview, 'see where its time goes'),
  },
  paths: { label: 'Paths', icon: Spline, render: ofDesign(PathsView, 'follow its paths through the RTL') },
  floorplan: {
    label: 'Floorplan',
    icon: Grid3x3,
    render: ofDesign(FloorplanView, 'see its cells on the device'),
  },
  region: {
    label: 'Critical region',
    icon: Waypoints,
    render: ofDesign(RegionView, 'see the logic that limits its clock'),
  },
  constraints: {
    label: 'Constraints',
    icon: Ruler,
    render: ofDesign(ConstraintsView, 'give its clocks their targets'),
  },
  close: {
    label: 'Close',
    icon: TrendingUp,
    heading: 'Close and review',
    render: ofDesign(CloseView, 'make it meet its clock', 'start'),
  },
  changes: { label: 'Changes', icon: FileDiff, render: () => <ChangesView /> },
  signoff: { label: 'Sign-off', icon: ShieldCheck, render: () => <SignOffView /> },
  history: { label: 'History', icon: History, heading: 'More', render: () => <HistoryView /> },
  route: { label: 'Route', icon: Route, render: () => <RouteView /> },
};
