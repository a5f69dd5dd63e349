import { useLayoutEffect, useState } from "preact/hooks";
import { upload } from "../files";
import { useConnection, useTrait } from "../hooks";
import type { Question, Reply } from "../requests";
import { ChartsPanel } from "./ChartsPanel";
import { Curves } from "./Curves";
import { DataBar } from "./DataBar";
import { CodePanel, Exports } from "./Exports";
import { Notices } from "./Notices";
import { SharedControls } from "./SharedControls";

export function Explorer() {
  const { requests } = useConnection();
  const { colours } = useTrait("_catalogue");
  const [reply, setReply] = useState<Pick<Reply, "error" | "warnings"> | null>(null);
  const [question, setQuestion] = useState<Question | null>(null);
  const [showsCode, setShowsCode] = useState(false);
  const [isDropTarget, setDropTarget] = useState(false);

  useLayoutEffect(() => {
    // Merely pointing at a chart must not wipe an error before it is read.
    requests.onReply = (latest, action) => {
      if (latest.error || latest.warnings.length) setReply(latest);
      else if (action !== "point" && action !== "code") setReply(null);
    };
  }, [requests]);

  async function read(answer: string | null) {
    setQuestion((await requests.ask("read", { answer })).result);
  }

  async function open(file: File) {
    setQuestion(null);
    try {
      if (file.name.endsWith(".json"))
        await requests.ask("restore", { text: await file.slice(0, 2e6).text() });
      else if (await upload(requests, file)) await read(null);
    } catch {
      setReply({
        error: `${file.name} could not be opened. Choose a file, not a folder.`,
        warnings: [],
      });
    }
  }

  function onDrag(event: DragEvent) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    setDropTarget(event.type === "dragover");
    const file = event.dataTransfer.files[0];
    if (event.type === "drop" && file) open(file);
  }

  // A little of the theme's ink keeps each colour clear of the background, light or dark.
  const pens = colours.map(
    (colour, k) => `--cv-pen-${k}: color-mix(in srgb, ${colour}, var(--cv-ink) 14%)`,
  );
  return (
    <section
      class={isDropTarget ? "cv-explorer cv-drop-target" : "cv-explorer"}
      aria-label="Autocovariance explorer"
      style={pens.join(";")}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      <header class="cv-header">
        <DataBar onFile={open} />
        <Exports onFile={open} onCode={() => setShowsCode(true)} />
      </header>
      <Notices
        error={reply?.error ?? null}
        warnings={reply?.warnings ?? []}
        question={question}
        onAnswer={read}
        onDismiss={() => (question ? setQuestion(null) : setReply(null))}
      />
      <div class="cv-body">
        <div class="cv-sidebar">
          <SharedControls />
          <Curves />
        </div>
        <ChartsPanel />
        {showsCode && <CodePanel onClose={() => setShowsCode(false)} />}
      </div>
    </section>
  );
}
