import type { Landmark, SourceLine } from '../../service/contract.ts';
import * as format from '../format.ts';

const TAIL_CHARACTERS = 14;

/** Short of room, a name gives way in its instance path, since its end is what tells it from its neighbours. */
export function Name({ of }: { of: Landmark }) {
  const name = format.nameOf(of);
  const cut = Math.max(name.lastIndexOf('.') + 1, name.length - TAIL_CHARACTERS);
  return (
    <span className="name" title={name === of.signal ? name : `${name}\nIn the netlist: ${of.signal}`}>
      <span className="clip">{name.slice(0, cut)}</span>
      <span>{name.slice(cut)}</span>
    </span>
  );
}

/** The file gives way, never the line. */
export function SourceName({ source }: { source: SourceLine | undefined }) {
  return (
    source && (
      <span className="name muted" title={source.file}>
        <span className="clip">{format.baseName(source.file)}</span>
        <span>:{source.line}</span>
      </span>
    )
  );
}
