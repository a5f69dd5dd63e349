import { useRef, useState } from "preact/hooks";
import { useConnection, useTrait } from "../hooks";
import type { Form } from "../model";
import { CurveCard } from "./CurveCard";
import { Icon } from "./Icon";
import { Menu } from "./Menu";

const MOST_CARDS_BESIDE_AN_OPEN_ONE = 5;

/** The first card with a slider, if there is room to show it without making the page scroll. */
function firstToOpen(forms: Form[]): number {
  const withSlider = forms.findIndex((form) => form.controls[0]?.type === "number");
  return forms.length > MOST_CARDS_BESIDE_AN_OPEN_ONE ? -1 : Math.max(0, withSlider);
}

export function Curves() {
  const { requests } = useConnection();
  const { estimators } = useTrait("_catalogue");
  const [cards, forms] = [useTrait("_cards"), useTrait("_forms")];
  const { sides } = useTrait("_charts").comparison;
  const heading = useRef<HTMLDivElement>(null);
  // A card is known by its pen, which stays when it is renamed.
  const [openPen, setOpenPen] = useState(() => cards[firstToOpen(forms)]?.pen);

  const items = estimators.map(({ value, label, help }) => ({
    label,
    help,
    run: async () => setOpenPen((await requests.ask("add", { estimator: value })).result),
  }));
  const addLabel = (
    <>
      <Icon name="plus" />
      Add curve
    </>
  );
  return (
    <div class="cv-curves">
      <div class="cv-row cv-heading" ref={heading}>
        <span>Curves</span>
        <Menu label={addLabel} items={items} />
      </div>
      {cards.length === 0 && <p class="cv-hint">No curves yet. Add one to begin.</p>}
      {cards.map((card, k) => (
        <CurveCard
          key={card.pen}
          card={card}
          form={forms[k]}
          side={["A", "B"][sides.indexOf(card.name)]}
          isOpen={card.pen === openPen}
          onToggle={() => setOpenPen(card.pen === openPen ? undefined : card.pen)}
          onRemove={() => {
            heading.current?.querySelector("button")?.focus();
            requests.ask("remove", { name: card.name });
          }}
        />
      ))}
    </div>
  );
}
