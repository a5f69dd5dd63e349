import { useState } from "preact/hooks";
import { useConnection, useUniqueId } from "../hooks";
import type { Card, Control, Form, Preview, Value } from "../model";
import { Controls } from "./Controls";
import { Icon, IconButton, Swatch } from "./Icon";
import { Checkbox, TextBox } from "./inputs";

interface Props {
  card: Card;
  form: Form | undefined;
  side: string | undefined;
  isOpen: boolean;
  onToggle(): void;
  onRemove(): void;
}

type Update = (key: string, value: Value) => Promise<unknown>;

export function CurveCard({ card, form, side, isOpen, onToggle, onRemove }: Props) {
  const { requests } = useConnection();
  const update: Update = (key, value) => requests.ask("update", { name: card.name, key, value });
  return (
    <fieldset class="cv-card" aria-label={card.name} data-open={isOpen} data-hidden={!card.visible}>
      <div class="cv-row cv-card-head">
        <Checkbox
          label={`Show ${card.name}`}
          checked={card.visible}
          onChange={(shown) => update("visible", shown)}
        />
        <button
          type="button"
          class="cv-quiet cv-card-title"
          aria-label={`Settings of ${card.name}`}
          aria-expanded={isOpen}
          title={card.name}
          onClick={onToggle}
        >
          <Swatch pen={card.swatch} />
          <span class="cv-name">{card.name}</span>
          {side && <span class="cv-side">{side}</span>}
          {card.warnings.length > 0 && card.valid !== false && <Icon name="warning" />}
        </button>
        <Badge card={card} />
        <IconButton icon="close" label={`Remove ${card.name}`} onClick={onRemove} />
      </div>
      {isOpen && form && <CardBody card={card} form={form} update={update} />}
      {card.error && (
        <p class="cv-card-note cv-error" role="alert">
          {card.error}
        </p>
      )}
      {isOpen &&
        card.warnings.map((text) => (
          <p key={text} class="cv-card-note cv-warning">
            {text}
          </p>
        ))}
    </fieldset>
  );
}

const BADGES = {
  valid: "A valid covariance: positive-definite, so no variance computed from it is negative.",
  "not valid": "Not positive-definite: it can give a negative variance. A correction mends that.",
  unchecked: "Validity needs a value at every lag, and is not checked for very many lags.",
  failed: "This curve could not be computed.",
};

function Badge({ card }: { card: Card }) {
  const verdict = card.valid === null ? "unchecked" : card.valid ? "valid" : "not valid";
  const text = card.error ? "failed" : verdict;
  return (
    <span class="cv-badge" data-state={text} title={BADGES[text]}>
      {text}
    </span>
  );
}

function CardBody({ card, form, update }: { card: Card; form: Form; update: Update }) {
  const nameId = useUniqueId();
  const [help, setHelp] = useState<string | undefined>();
  const explain = ({ target }: Event) =>
    setHelp((target as Element).closest<HTMLElement>("[data-help]")?.dataset.help);
  const controls = (some: Control[], advanced: boolean) => (
    <Controls
      controls={some.filter((control) => control.advanced === advanced)}
      fields={card.fields}
      onChange={update}
    />
  );
  return (
    <div class="cv-card-body" onFocusIn={explain} onFocusOut={() => setHelp(undefined)}>
      <p class="cv-hint cv-card-help">{help ?? form.summary}</p>
      {controls(form.controls.slice(0, form.ownControls), false)}
      {card.preview && <Weights preview={card.preview} colour={card.swatch.colour} />}
      {controls(form.controls.slice(form.ownControls), false)}
      {card.correctionPreview && (
        <Weights preview={card.correctionPreview} colour={card.swatch.colour} />
      )}
      <details>
        <summary>Strengths, limits and more</summary>
        {form.strengths && (
          <p class="cv-hint">
            <b>Strengths.</b> {form.strengths} <b>Limits.</b> {form.limits}
          </p>
        )}
        <div class="cv-control">
          <label for={nameId}>Name</label>
          <TextBox id={nameId} value={card.name} onChange={(name) => update("name", name)} />
        </div>
        {controls(form.controls, true)}
      </details>
    </div>
  );
}

function Weights({ preview, colour }: { preview: Preview; colour: string }) {
  const heights = preview.heights.split(" ");
  const points = heights.map((height, k) => `${k} ${height}`).join("L");
  const last = heights.length - 1;
  return (
    <figure class="cv-preview" style={{ color: colour }}>
      <svg viewBox={`0 -4 ${last} 108`} preserveAspectRatio="none" aria-hidden="true">
        <path class="cv-preview-fill" d={`M0 ${preview.zero}L${points}V${preview.zero}Z`} />
        <path class="cv-preview-line" d={`M${points}`} />
      </svg>
      <figcaption>
        <span>{preview.left}</span>
        <span>{preview.caption}</span>
        <span>{preview.right}</span>
      </figcaption>
    </figure>
  );
}
