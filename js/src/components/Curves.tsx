import { useRef, useState } from "preact/hooks";
import { useConnection, useTrait } from "../hooks";
import { CurveCard } from "./CurveCard";
import { Icon } from "./Icon";
import { Menu } from "./Menu";

export function Curves() {
  const { requests } = useConnection();
  const { estimators } = useTrait("_catalogue");
  const [cards, forms] = [useTrait("_cards"), useTrait("_forms")];
  const { sides } = useTrait("_charts").comparison;
  const heading = useRef<HTMLDivElement>(null);
  // A card is known by its pen, which stays when it is renamed. One with a slider starts open.
  const [openPen, setOpenPen] = useState(
    () =>
      cards[
        Math.max(
          0,
          forms.findIndex((form) => form.controls[0]?.type === "number"),
        )
      ]?.pen,
  );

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
