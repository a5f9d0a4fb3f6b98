import { FileCode } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { SourceLine } from '../../service/contract.ts';
import * as format from '../format.ts';
import { call, pickFiles, upload } from '../state/host.ts';
import { useCall } from '../state/queries.ts';
import { attempt, useProject } from '../state/store.ts';
import { Button, Select } from './controls.tsx';
import { Empty, Panel } from './panel.tsx';

/** Null unless the project holds the file; undefined until that is known. */
export function useSourceLines(file: string | undefined): string[] | null | undefined {
  const held = useProject()?.designs.flatMap(({ files }) => files.filter(({ role }) => role === 'source'));
  const text = useCall('sourceFile', file === undefined ? undefined : { file }, held).data;
  return useMemo(() => (typeof text === 'string' ? text.split(/\r?\n/) : text), [text]);
}

const addSources = (designId: number): Promise<void> =>
  attempt(async () =>
    call('addSources', {
      designId,
      uploads: await Promise.all((await pickFiles({ multiple: true })).map(upload)),
    }),
  );

/** Scrolls the panel alone; `scrollIntoView` would move its ancestors too. */
function centre(line: HTMLElement | null): void {
  const scroller = line?.closest('.source');
  if (line && scroller) scroller.scrollTop = line.offsetTop - scroller.clientHeight / 2;
}

function Listing({ lines, marked, focus }: { lines: string[]; marked: Set<number>; focus: number }) {
  return (
    <div className="source mono" tabIndex={0} role="group" aria-label="Source text">
      {lines.map((text, index) => {
        const line = index + 1;
        const Text = marked.has(line) ? 'mark' : 'span';
        return (
          <div
            key={line}
            ref={line === focus ? centre : undefined}
            aria-current={line === focus || undefined}
          >
            <i aria-hidden>{line}</i>
            <Text>{text}</Text>
          </div>
        );
      })}
    </div>
  );
}

interface Props {
  marked: SourceLine[];
  /** The line to bring into sight; the last marked one by default. */
  focus?: SourceLine;
}

/** The RTL, a file at a time, with some of its lines marked. */
export function SourcePanel({ marked, focus = marked.at(-1) }: Props) {
  const designId = useProject()?.workspace.designId;
  const [choice, setChoice] = useState<{ file: string; over?: SourceLine }>();
  const file = choice && choice.over === focus ? choice.file : focus?.file;
  const lines = useSourceLines(file);
  const numbers = marked.filter((source) => source.file === file).map(({ line }) => line);
  const files = Object.fromEntries(marked.map((source) => [source.file, format.baseName(source.file)]));
  return (
    <Panel
      title="RTL"
      tools={
        file && (
          <Select
            label="Source file"
            options={files}
            value={file}
            onChange={(next) => setChoice({ file: next, over: focus })}
          />
        )
      }
    >
      {file === undefined && <Empty icon={FileCode} title="Synthesis kept no source line for this" />}
      {file !== undefined && lines === null && (
        <Empty
          icon={FileCode}
          title={`The project does not hold ${format.baseName(file)}`}
          actions={<Button onClick={() => designId && void addSources(designId)}>Add RTL files…</Button>}
        >
          See {numbers.length > 1 ? 'lines' : 'line'} {[...new Set(numbers)].join(', ')}.
        </Empty>
      )}
      {lines && (
        <Listing
          key={file}
          lines={lines}
          marked={new Set(numbers)}
          focus={file === focus?.file ? Number(focus?.line) : numbers[0]}
        />
      )}
    </Panel>
  );
}
