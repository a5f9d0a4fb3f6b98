import { Check, CircleAlert, TriangleAlert } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

interface ButtonProps extends ComponentProps<'button'> {
  icon?: LucideIcon;
  look?: 'primary' | 'quiet';
}

/** A button with an icon alone takes its name from `title`. */
export function Button({ icon: Icon, look, children, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      className={`button ${look ?? ''}`}
      aria-label={children ? undefined : rest.title}
      {...rest}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

/** The icon says what the colour says. */
export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className={`badge ${tone}`}>
      {tone === 'good' && <Check />}
      {tone === 'warn' && <CircleAlert />}
      {tone === 'bad' && <TriangleAlert />}
      {children}
    </span>
  );
}

interface SegmentedProps<T extends string> {
  label: string;
  options: Partial<Record<T, string>>;
  value: T;
  onChange(value: NoInfer<T>): void;
}

export function Segmented<T extends string>({ label, options, value, onChange }: SegmentedProps<T>) {
  return (
    <div className="segmented" role="group" aria-label={label}>
      {(Object.keys(options) as T[]).map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </div>
  );
}

/** One of a few choices, where there is no room to show them all. */
export function Select<T extends string>({ label, options, value, onChange }: SegmentedProps<T>) {
  return (
    <select
      className="input"
      aria-label={label}
      value={value}
      onChange={({ target }) => onChange(target.value as T)}
    >
      {(Object.keys(options) as T[]).map((option) => (
        <option key={option} value={option}>
          {options[option]}
        </option>
      ))}
    </select>
  );
}

export function SearchField({ label, ...rest }: { label: string } & ComponentProps<'input'>) {
  return <input className="input search" type="search" aria-label={label} {...rest} />;
}

interface NumberFieldProps extends Pick<
  ComponentProps<'input'>,
  'min' | 'max' | 'step' | 'placeholder' | 'disabled'
> {
  label: string;
  unit?: string;
  value: number | undefined;
  /** Called on Enter or on leaving the field, with undefined for an empty one. */
  onCommit(value: number | undefined): void;
}

export function NumberField({ label, unit, value, onCommit, ...rest }: NumberFieldProps) {
  const commit = (input: HTMLInputElement): void => {
    const typed = input.value === '' ? undefined : input.valueAsNumber;
    if (input.validity.valid && typed !== value) onCommit(typed);
  };
  // Follows a value that changes elsewhere, but never under the user's hands.
  const follow = (input: HTMLInputElement | null): void => {
    if (!input || input.dataset.shown === String(value)) return;
    input.dataset.shown = String(value);
    input.value = String(value ?? '');
  };
  return (
    <label className="field">
      <span>{label}</span>
      <input
        ref={follow}
        aria-label={label}
        className="input"
        type="number"
        step="any"
        onBlur={(event) => commit(event.currentTarget)}
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' && currentTarget.reportValidity() && commit(currentTarget)
        }
        {...rest}
      />
      <span className="muted">{unit}</span>
    </label>
  );
}

export function Meter({ fraction, label }: { fraction: number | undefined; label: string }) {
  const percent = fraction === undefined ? undefined : Math.round(fraction * 100);
  return (
    <div
      className={`meter ${percent === undefined ? 'unknown' : ''}`}
      role="progressbar"
      aria-label={label}
      aria-valuenow={percent}
    >
      <div style={{ width: percent === undefined ? undefined : `${percent}%` }} />
    </div>
  );
}

/** By label: a colour such as `--wire`, or the classes that draw a symbol. */
export function Legend({ entries }: { entries: Record<string, string> }) {
  return (
    <div className="legend">
      {Object.entries(entries).map(([label, look]) => (
        <span key={label}>
          {look.startsWith('--') ? <i style={{ background: `var(${look})` }} /> : <i className={look} />}
          {label}
        </span>
      ))}
    </div>
  );
}
