/*! Includes Preact, under the MIT licence: copyright (c) 2015-present Jason Miller. */

import type { RenderProps } from "@anywidget/types";
import { render as draw } from "preact";
import { Explorer } from "./components/Explorer";
import { Connection } from "./hooks";
import type { Traits } from "./model";
import { Requests } from "./requests";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/curves.css";
import "./styles/charts.css";

function render({ model, el, signal }: RenderProps<Traits>) {
  const connection = { model, requests: new Requests(model, signal) };
  // Otherwise JupyterLab takes keys meant for a control: "b" would insert a cell.
  el.dataset.lmSuppressShortcuts = "true";
  el.addEventListener("keydown", (event) => event.stopPropagation(), { signal });
  draw(
    <Connection.Provider value={connection}>
      <Explorer />
    </Connection.Provider>,
    el,
  );
  signal.addEventListener("abort", () => draw(null, el));
}

export default { render };
