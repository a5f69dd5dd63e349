/** Native inputs that hold a user's entry until Python has answered it. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { useDraft } from "../hooks";
import type { Option, Value } from "../model";

export type Send<T> = (value: T) => Promise<unknown>;

interface Labelled {
  id?: string;
  label?: string;
}

export function Select(
  props: Labelled & { options: Option[]; value: Value; onChange: Send<Value> },
) {
  const [value, setValue] = useDraft(props.value, props.onChange);
  const isKnown = props.options.some((option) => option.value === value);
  // Python may have set something that the list does not offer, such as a function.
  const options = isKnown ? props.options : [...props.options, { value, label: String(value) }];
  return (
    <select
      id={props.id}
      aria-label={props.label}
      value={JSON.stringify(value)}
      onChange={(event) => setValue(JSON.parse(event.currentTarget.value))}
    >
      {options.map((option) => (
        <option key={option.label} value={JSON.stringify(option.value)}>
          {option.label}
        </option>
      ))}
    </select>
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange: Send<boolean>;
  label?: string;
  title?: string;
  children?: ComponentChildren;
}

export function Checkbox(props: CheckboxProps) {
  const [checked, setChecked] = useDraft(props.checked, props.onChange);
  return (
    <label class="cv-check" title={props.title}>
      <input
        type="checkbox"
        aria-label={props.label}
        checked={checked}
        onChange={(event) => setChecked(event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

/** Sends its text on Enter or on leaving it; Escape takes the edit back. */
export function TextBox(
  props: Labelled & { value: string; onChange: Send<string>; class?: string; placeholder?: string },
) {
  const [value, setValue] = useDraft(props.value, props.onChange);
  const [typed, setTyped] = useState<string | null>(null);
  function finish(keep: boolean) {
    if (keep && typed !== null) setValue(typed);
    setTyped(null);
  }
  return (
    <input
      type="text"
      id={props.id}
      class={props.class}
      aria-label={props.label}
      placeholder={props.placeholder}
      spellcheck={false}
      value={typed ?? value}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onBlur={() => finish(true)}
      onKeyDown={({ key }) => (key === "Enter" || key === "Escape") && finish(key === "Enter")}
    />
  );
}
