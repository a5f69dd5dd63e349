import { useConnection, useDraft, useTrait } from "../hooks";
import type { Option } from "../model";
import { useFilePicker } from "./FilePicker";
import { Select } from "./inputs";

const SIZES = [50, 100, 200, 500, 1000, 2000, 10_000, 100_000, 1_000_000];

const named = (names: string[]): Option[] => names.map((name) => ({ value: name, label: name }));

export function DataBar({ onFile }: { onFile(file: File): void }) {
  const { requests } = useConnection();
  const data = useTrait("_data");
  const [fileInput, pickFile] = useFilePicker("Data file", ".csv,.tsv,.txt,.dat,.xlsx", onFile);
  const sizes = [...new Set([...SIZES, data.size ?? 500])].sort((a, b) => a - b);
  return (
    <div class="cv-row cv-data">
      <SourceSelect />
      <button
        type="button"
        title="CSV, text or xlsx. You can also drop a file here."
        onClick={pickFile}
      >
        Open file…
      </button>
      {fileInput}
      {data.columns.length > 1 && (
        <Select
          label="Column"
          options={named(data.columns)}
          value={data.column}
          onChange={(value) => requests.ask("pick", { key: "column", value })}
        />
      )}
      {data.timeColumns.length > 0 && (
        <Select
          label="Time column"
          options={[
            ...data.timeColumns.map((name) => ({ value: name, label: `by ${name}` })),
            { value: false, label: "by row order" },
          ]}
          value={data.time}
          onChange={(value) => requests.ask("pick", { key: "time", value })}
        />
      )}
      {data.size !== null && (
        <>
          <Select
            label="Size"
            options={sizes.map((size) => ({
              value: size,
              label: `N = ${size.toLocaleString("en")}`,
            }))}
            value={data.size}
            onChange={(size) => requests.ask("draw", { size: Number(size) })}
          />
          <button type="button" onClick={() => requests.ask("draw", { size: null })}>
            Draw again
          </button>
        </>
      )}
    </div>
  );
}

function SourceSelect() {
  const { requests } = useConnection();
  const { datasets, processes } = useTrait("_catalogue");
  const { example, ownTitle } = useTrait("_data");
  const [chosen, choose] = useDraft(example ?? "", (name) =>
    requests.ask("example", { name: name || null }),
  );
  const groups = {
    "Your data": ownTitle === null ? [] : [{ value: "", label: ownTitle }],
    "Real series": datasets,
    "Simulated, with the true curve": processes,
  };
  return (
    <select
      class="cv-source"
      aria-label="Data"
      value={chosen}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {Object.entries(groups)
        .filter(([, options]) => options.length > 0)
        .map(([group, options]) => (
          <optgroup key={group} label={group}>
            {options.map(({ value, label }) => (
              <option key={value} value={String(value)}>
                {label}
              </option>
            ))}
          </optgroup>
        ))}
    </select>
  );
}
