/** Draws the controls that Python's catalogue describes, whatever they set. */

import { useDraft, useUniqueId } from "../hooks";
import type { Control, Field, NumberControl, Value } from "../model";
import { Checkbox, Select, type Send, TextBox } from "./inputs";

const SLIDER_STEPS = 200;

interface Props {
  controls: Control[];
  fields: Record<string, Field>;
  onChange(key: string, value: Value): Promise<unknown>;
}

export function Controls({ controls, fields, onChange }: Props) {
  return controls.map((control) => (
    <OneControl
      key={control.key}
      control={control}
      field={fields[control.key] ?? { value: null, isAutomatic: false }}
      onChange={(value) => onChange(control.key, value)}
    />
  ));
}

interface ControlProps<Kind> {
  control: Kind;
  field: Field;
  onChange: Send<Value>;
}

function OneControl({ control, field, onChange }: ControlProps<Control>) {
  const id = useUniqueId();
  if (control.type === "number")
    return <Slider control={control} field={field} onChange={onChange} />;
  return (
    <div class="cv-control" title={control.help} data-help={control.help}>
      {control.type === "flag" ? (
        <Checkbox checked={field.value === true} onChange={onChange}>
          {control.label}
        </Checkbox>
      ) : (
        <>
          <label for={id}>{control.label}</label>
          <Select id={id} options={control.choices} value={field.value} onChange={onChange} />
        </>
      )}
    </div>
  );
}

function toPosition(control: NumberControl, value: number): number {
  if (control.whole) return value;
  const warp = control.logarithmic ? Math.log : Number;
  const share = (warp(value) - warp(control.low)) / (warp(control.high) - warp(control.low));
  return Number.isFinite(share) ? Math.round(SLIDER_STEPS * share) : 0;
}

function fromPosition({ whole, logarithmic, low, high }: NumberControl, position: number): number {
  if (whole) return position;
  const share = position / SLIDER_STEPS;
  const value = logarithmic ? low * (high / low) ** share : low + (high - low) * share;
  return Number(value.toPrecision(3));
}

/** A number as it is; empty text as "choose for me"; other text, such as "6h", for Python to read. */
function parseTyped(text: string): Value {
  if (text.trim() === "") return null;
  const groupsThousands = /^[1-9]\d{0,2}(,\d{3})+$/.test(text.trim());
  const number = Number(text.replaceAll(",", groupsThousands ? "" : "."));
  return Number.isFinite(number) ? number : text;
}

function Slider({ control, field, onChange }: ControlProps<NumberControl>) {
  const id = useUniqueId();
  const [draft, setValue] = useDraft(field.value, onChange);
  const value = draft ?? field.value;
  const text =
    typeof value === "number" ? String(control.whole ? value : Number(value.toPrecision(4))) : "";
  return (
    <div class="cv-control cv-slider" title={control.help} data-help={control.help}>
      <label for={id}>{control.label}</label>
      {control.automatic && (
        <button
          type="button"
          class="cv-auto"
          aria-label={`${control.label}: automatic`}
          aria-pressed={field.isAutomatic}
          title="Choose it from the data"
          onClick={() => setValue(field.isAutomatic ? field.value : null)}
        >
          auto
        </button>
      )}
      <input
        id={id}
        type="range"
        min={control.whole ? control.low : 0}
        max={control.whole ? control.high : SLIDER_STEPS}
        aria-valuetext={text}
        value={typeof value === "number" ? toPosition(control, value) : 0}
        onInput={(event) => setValue(fromPosition(control, event.currentTarget.valueAsNumber))}
      />
      <TextBox
        class="cv-number"
        label={`${control.label}: value`}
        value={text}
        onChange={(typed) =>
          typed.trim() || control.automatic ? setValue(parseTyped(typed)) : Promise.resolve()
        }
      />
    </div>
  );
}
