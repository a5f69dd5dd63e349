import type { Pen } from "../model";

const PATHS = {
  close: "M4 4l8 8M12 4l-8 8",
  down: "M4 6l4 4 4-4",
  plus: "M8 3v10M3 8h10",
  warning: "M8 2.5l6 11H2zM8 7v3M8 11.7v.1",
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class={`cv-icon cv-icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton(props: { icon: keyof typeof PATHS; label: string; onClick(): void }) {
  return (
    <button
      type="button"
      class="cv-quiet cv-icon-button"
      aria-label={props.label}
      title={props.label}
      onClick={props.onClick}
    >
      <Icon name={props.icon} />
    </button>
  );
}

export function Swatch({ pen }: { pen: Pen }) {
  return (
    <svg class="cv-swatch" viewBox="0 0 24 8" aria-hidden="true">
      <path d="M1 4H23" data-style={pen.lineStyle} style={{ stroke: pen.colour }} />
    </svg>
  );
}
