import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { Icon } from "./Icon";

export interface MenuItem {
  label: string;
  help?: string;
  run(): void;
}

export function Menu({ label, items }: { label: ComponentChildren; items: MenuItem[] }) {
  const [isOpen, setOpen] = useState(false);
  const opener = useRef<HTMLButtonElement>(null);

  function close() {
    setOpen(false);
    opener.current?.focus();
  }

  function onKeyDown(event: KeyboardEvent) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") close();
    if (!move || !isOpen) return;
    event.preventDefault();
    const buttons = [...(opener.current?.parentElement?.querySelectorAll("button") ?? [])];
    buttons
      .at((buttons.indexOf(event.target as HTMLButtonElement) + move) % buttons.length)
      ?.focus();
  }

  function onBlur(event: FocusEvent) {
    if (!opener.current?.parentElement?.contains(event.relatedTarget as Node | null))
      setOpen(false);
  }

  // Safari does not focus a clicked button, which would close the menu before the click lands.
  const keepFocus = (event: MouseEvent) => event.preventDefault();
  return (
    <div class="cv-menu">
      <button
        ref={opener}
        type="button"
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => {
          opener.current?.focus();
          setOpen(!isOpen);
        }}
        onKeyDown={onKeyDown}
        onBlur={onBlur}
      >
        {label}
        <Icon name="down" />
      </button>
      {isOpen && (
        <div role="menu" onKeyDown={onKeyDown} onMouseDown={keepFocus}>
          {items.map((item) => (
            <button
              key={item.label}
              type="button"
              role="menuitem"
              aria-label={item.label}
              onBlur={onBlur}
              onClick={() => {
                close();
                item.run();
              }}
            >
              {item.label}
              {item.help && <small>{item.help}</small>}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
