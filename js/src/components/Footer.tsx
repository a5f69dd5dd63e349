import { useLayoutEffect, useState } from "preact/hooks";
import { useConnection, useTrait } from "../hooks";

export function Footer() {
  const { requests } = useConnection();
  const notices = useTrait("_notices");
  const { views } = useTrait("_catalogue");
  const { view } = useTrait("_charts");
  const [isSlow, setSlow] = useState(false);
  useLayoutEffect(() => {
    requests.onSlow = setSlow;
  }, [requests]);
  return (
    <footer class="cv-footer">
      <div role="status">
        {notices.map((text) => (
          <p key={text} class="cv-warning">
            {text}
          </p>
        ))}
        <p>{views.find(({ value }) => value === view)?.help}</p>
      </div>
      {isSlow && <span class="cv-busy">Waiting for Python…</span>}
    </footer>
  );
}
