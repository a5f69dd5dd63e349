import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { download } from "../files";
import { useConnection, useTrait } from "../hooks";
import { useFilePicker } from "./FilePicker";
import { IconButton } from "./Icon";
import { Menu } from "./Menu";

export function Exports(props: { onFile(file: File): void; onCode(): void }) {
  const { requests } = useConnection();
  const [fileInput, pickFile] = useFilePicker("Settings file", ".json", props.onFile);
  const saving = (label: string, kind: string) => ({ label, run: () => download(requests, kind) });
  return (
    <div class="cv-row cv-exports">
      <button type="button" title="The Python that gives these curves" onClick={props.onCode}>
        Code
      </button>
      <button type="button" title="Download the curves" onClick={() => download(requests, "csv")}>
        CSV
      </button>
      <Menu
        label="Figure"
        items={[saving("PDF", "pdf"), saving("SVG", "svg"), saving("PNG, 300 dpi", "png")]}
      />
      <Menu
        label="Settings"
        items={[saving("Save settings", "json"), { label: "Restore settings…", run: pickFile }]}
      />
      {fileInput}
    </div>
  );
}

/** The code for the curves as they are now, since the controls stay live beside it. */
function useCode(): string {
  const { requests } = useConnection();
  const [code, setCode] = useState("");
  const shown = [useTrait("_data"), useTrait("_cards"), useTrait("_shared"), useTrait("_charts")];
  useLayoutEffect(() => {
    requests.ask("code", {}).then(({ result }) => setCode(result));
  }, shown);
  return code;
}

export function CodePanel({ onClose }: { onClose(): void }) {
  const { requests } = useConnection();
  const code = useCode();
  const text = useRef<HTMLTextAreaElement>(null);
  const copyButton = useRef<HTMLButtonElement>(null);
  const [status, setStatus] = useState("");

  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    copyButton.current?.focus({ preventScroll: true });
    return () => opener?.focus({ preventScroll: true });
  }, []);

  async function copy() {
    try {
      await navigator.clipboard.writeText(code || (await requests.ask("code", {})).result);
      setStatus("Copied.");
    } catch {
      // The clipboard is closed to pages that are not served securely.
      text.current?.select();
      setStatus("Selected: press Ctrl+C or ⌘C.");
    }
  }

  return (
    <div
      class="cv-code"
      role="dialog"
      aria-label="Python code"
      onKeyDown={({ key }) => key === "Escape" && onClose()}
    >
      <div class="cv-row">
        <b>Python for these curves</b>
        <span class="cv-hint" role="status">
          {status}
        </span>
        <button ref={copyButton} type="button" onClick={copy}>
          Copy
        </button>
        <IconButton icon="close" label="Close" onClick={onClose} />
      </div>
      <textarea ref={text} aria-label="Code" readOnly spellcheck={false} value={code} />
    </div>
  );
}
