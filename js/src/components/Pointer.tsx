/** The cursor and the zoom of a chart by lag or by frequency, for mouse, touch and keyboard. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { useConnection, useDraft } from "../hooks";
import type { Axis } from "../model";

const LEAST_DRAG = 0.015; // of the chart's width
const LEAST_STEPS_IN_VIEW = 2;

export const percent = (share: number) => `${100 * share}%`;
export const shareOf = (axis: Axis, value: number) => (value - axis.low) / (axis.high - axis.low);
const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

export function Pointer(props: { axis: Axis; label: string; children?: ComponentChildren }) {
  const { axis } = props;
  const { requests } = useConnection();
  const [cursor, setCursor] = useDraft(axis.cursor, (at) =>
    requests.ask("point", { axis: axis.name, at }),
  );
  const [drag, setDrag] = useState<[number, number] | null>(null);
  const width = axis.high - axis.low;

  function point(value: number) {
    const snapped = Math.round(clamp(value, axis.low, axis.high) / axis.step) * axis.step;
    if (Math.abs(snapped - cursor) > axis.step / 2) setCursor(snapped);
  }

  function zoom(centre: number, wanted: number) {
    const span = clamp(wanted, LEAST_STEPS_IN_VIEW * axis.step, axis.full);
    const low = clamp(centre - span / 2, 0, axis.full - span);
    requests.ask("zoom", { axis: axis.name, limits: span < axis.full ? [low, low + span] : null });
  }

  function onPointer(event: PointerEvent) {
    const area = event.currentTarget as HTMLElement;
    const box = area.getBoundingClientRect();
    const share = clamp((event.clientX - box.left) / box.width, 0, 1);
    if (event.type === "pointerdown" && event.button === 0) {
      area.setPointerCapture(event.pointerId);
      setDrag([share, share]);
    } else if (drag && event.type === "pointermove") {
      setDrag([drag[0], share]);
    } else if (drag) {
      setDrag(null);
      const extent = Math.abs(share - drag[0]);
      if (extent > LEAST_DRAG) zoom(axis.low + (width * (share + drag[0])) / 2, width * extent);
    }
    point(axis.low + width * share);
  }

  function onKeyDown(event: KeyboardEvent) {
    const actions: Record<string, () => void> = {
      ArrowLeft: () => point(cursor - axis.step),
      ArrowRight: () => point(cursor + axis.step),
      PageDown: () => point(cursor - 10 * axis.step),
      PageUp: () => point(cursor + 10 * axis.step),
      Home: () => point(axis.low),
      End: () => point(axis.high),
      "+": () => zoom(cursor, width / 2),
      "=": () => zoom(cursor, width / 2),
      "-": () => zoom(cursor, width * 2),
      "0": () => zoom(0, axis.full),
    };
    if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  return (
    <div
      class="cv-pointer"
      role="slider"
      tabIndex={0}
      aria-label={props.label}
      aria-description="Arrow keys move the cursor. Plus and minus zoom, and 0 shows all."
      aria-valuemin={axis.low}
      aria-valuemax={axis.high}
      aria-valuenow={cursor}
      onPointerDown={onPointer}
      onPointerMove={onPointer}
      onPointerUp={onPointer}
      onPointerCancel={() => setDrag(null)}
      onDblClick={() => zoom(0, axis.full)}
      onKeyDown={onKeyDown}
    >
      <At x={shareOf(axis, cursor)}>
        <i class="cv-cursor" />
      </At>
      {props.children}
      {drag && (
        <i
          class="cv-drag"
          style={{ left: percent(Math.min(...drag)), width: percent(Math.abs(drag[1] - drag[0])) }}
        />
      )}
    </div>
  );
}

/** Places marks at a share of the width, if that is in view. */
export function At({ x, children }: { x: number; children: ComponentChildren }) {
  if (x < -1e-6 || x > 1 + 1e-6) return null;
  return (
    <div class="cv-at" style={{ left: percent(x) }}>
      {children}
    </div>
  );
}
