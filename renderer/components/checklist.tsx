import { Fragment } from 'react';
import type { Check } from '../../service/contract.ts';
import { Badge } from './controls.tsx';
import { Bullets } from './panel.tsx';

/** The same list that opens the report. What needs no attention keeps its details folded. */
export function Checklist({ checks }: { checks: Check[] }) {
  return (
    <dl className="facts checklist">
      {checks.map(({ subject, tone, finding, details = [] }, index) => (
        <Fragment key={index}>
          <dt>
            <Badge tone={tone}>{subject}</Badge>
          </dt>
          <dd>
            {details.length === 0 ? (
              finding
            ) : (
              <details open={tone !== 'good'}>
                <summary>{finding}</summary>
                <Bullets items={details} />
              </details>
            )}
          </dd>
        </Fragment>
      ))}
    </dl>
  );
}
