// The boxes that views are made of.
import type { ComponentChildren, VNode } from 'preact';

interface CardProps {
  title: string;
  note?: string;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, note, actions, children }: CardProps): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <div class="actions">{actions}</div>
      </header>
      {children}
      {note && <p class="note">{note}</p>}
    </section>
  );
}

export function SaveButton({ format, what, save }: { format: string; what: string; save(): void }): VNode {
  return (
    <button type="button" class="quiet small" aria-label={`Save ${format}: ${what}`} onClick={save}>
      {format}
    </button>
  );
}

export interface Figure {
  label: string;
  value: string;
  detail?: string;
  tone?: 'up' | 'down';
}

/** Headline numbers. */
export function Figures({ items }: { items: Figure[] }): VNode {
  return (
    <div class="figures">
      {items.map(({ label, value, detail, tone }) => (
        <div role="group" aria-label={label}>
          <p class="label">{label}</p>
          <p class="value">{value}</p>
          <p class={`detail ${tone ?? ''}`}>{detail}</p>
        </div>
      ))}
    </div>
  );
}

export function Notice({ isProblem, children }: { isProblem?: boolean; children: ComponentChildren }): VNode {
  return (
    <p class={isProblem ? 'notice failure' : 'notice'} role={isProblem ? 'alert' : 'note'}>
      {children}
    </p>
  );
}
