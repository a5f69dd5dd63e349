import { useConnection, useTrait } from "../hooks";
import type { BandStatus } from "../model";
import { Controls } from "./Controls";

export function SharedControls() {
  const { requests } = useConnection();
  const { controls, fields, bandStatus } = useTrait("_shared");
  return (
    <div class="cv-shared">
      <Controls
        controls={controls}
        fields={fields}
        onChange={(key, value) => requests.ask("change", { key, value })}
      />
      {bandStatus && <BandProgress status={bandStatus} />}
    </div>
  );
}

function BandProgress({ status }: { status: BandStatus }) {
  const { requests } = useConnection();
  const isRunning = status.state === "running";
  return (
    <div class="cv-row cv-band-status" data-state={status.state}>
      {isRunning ? (
        <progress aria-label="Computing the band" value={status.done} max={1} />
      ) : (
        <p class={status.state === "failed" ? "cv-error" : "cv-hint"}>{status.text}</p>
      )}
      {(isRunning || status.state === "cancelled") && (
        <button
          type="button"
          onClick={() => requests.ask(isRunning ? "cancel_band" : "restart_band", {})}
        >
          {isRunning ? "Cancel" : "Compute"}
        </button>
      )}
    </div>
  );
}
