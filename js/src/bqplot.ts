/** Hosting a bqplot figure. Only this file uses what lies outside anywidget's published types. */

import type { Model } from "./model";

interface View {
  el: HTMLElement;
  trigger(event: "displayed"): void;
  remove(): void;
}

interface Manager {
  get_model(id: string): Promise<unknown>;
  create_view?(model: unknown): Promise<View>;
}

export async function hostFigure(
  model: Model,
  reference: string,
  host: HTMLElement,
  signal: AbortSignal,
): Promise<void> {
  const manager = model.widget_manager as Manager | undefined;
  if (!manager?.create_view) throw new Error("this notebook viewer cannot nest widgets");
  const view = await manager.create_view(
    await manager.get_model(reference.replace("IPY_MODEL_", "")),
  );
  if (signal.aborted) return view.remove();
  host.append(view.el);

  // bqplot measures itself once it is "displayed", and stays blank if it has no width then.
  const observer = new ResizeObserver(() => {
    if (host.clientWidth === 0) return;
    observer.disconnect();
    view.trigger("displayed");
  });
  observer.observe(host);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    view.remove();
  });
}
