import { useConnection } from "../hooks";
import type { Comparison } from "../model";
import { Select } from "./inputs";

export function Metrics({ comparison }: { comparison: Comparison }) {
  const { requests } = useConnection();
  const { choices, sides, metrics, gap } = comparison;
  const [a, b] = sides;
  const options = [
    { value: "", label: "None" },
    ...choices.map((name) => ({ value: name, label: name })),
  ];
  return (
    <div class="cv-metrics">
      <div class="cv-sides">
        <span class="cv-side">A</span>
        <Select
          label="Curve A"
          options={options}
          value={a}
          onChange={(name) => requests.ask("compare", { a: String(name), b })}
        />
        <span class="cv-side">B</span>
        <Select
          label="Curve B"
          options={options}
          value={b}
          onChange={(name) =>
            requests.ask("compare", { a: name ? a || String(name) : "", b: a ? String(name) : "" })
          }
        />
      </div>
      <div class="cv-metric-list">
        {metrics.map(({ key, label, value, help }) => (
          <div key={key} data-metric={key} title={help}>
            <span>{label}</span>
            <b>
              {value}
              {key === "max_distance" && gap && <small> at {gap.lag}</small>}
            </b>
          </div>
        ))}
      </div>
    </div>
  );
}
