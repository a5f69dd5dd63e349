import { useConnection, useTrait } from "../hooks";
import { Figure } from "./Figure";
import { IconButton } from "./Icon";
import { Checkbox, TextBox } from "./inputs";

const TRANSFORMS = [
  { name: "log", label: "Log", help: "Evens out swings that grow with the level" },
  { name: "difference", label: "Difference", help: "The change from one step to the next" },
  { name: "detrend", label: "Detrend", help: "Takes off the best straight line" },
];

export function SeriesStrip() {
  const { requests } = useConnection();
  const { summary, transform, window, extent, hasDates } = useTrait("_data");
  const setWindow = (start: string, end: string) => requests.ask("window", { start, end });
  const hasClock = [...extent, ...window].some((time) => time.includes(":"));
  const timeClass = hasDates ? `cv-date ${hasClock ? "cv-with-clock" : ""}` : "cv-number";
  return (
    <div class="cv-series">
      <div class="cv-row cv-series-bar">
        <span class="cv-summary" title={summary}>
          {summary}
        </span>
        <div class="cv-row">
          {TRANSFORMS.map(({ name, label, help }) => (
            <Checkbox
              key={name}
              title={help}
              checked={transform.includes(name)}
              onChange={(on) => requests.ask("transform", { name, on })}
            >
              {label}
            </Checkbox>
          ))}
        </div>
        <div
          class="cv-row cv-window"
          title="Drag across the series, or type the first and last time"
          data-set={window.some(Boolean)}
        >
          <span>Window</span>
          <TextBox
            class={timeClass}
            label="Window start"
            placeholder={extent[0]}
            value={window[0]}
            onChange={(start) => setWindow(start, window[1])}
          />
          <TextBox
            class={timeClass}
            label="Window end"
            placeholder={extent[1]}
            value={window[1]}
            onChange={(end) => setWindow(window[0], end)}
          />
          <IconButton icon="close" label="Use the whole series" onClick={() => setWindow("", "")} />
        </div>
      </div>
      <Figure name="series" label="The series. Drag across it to estimate on a window." />
    </div>
  );
}
