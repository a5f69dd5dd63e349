import { useConnection, useDraft, useTrait } from "../hooks";
import type { Axis, Charts } from "../model";
import { Figure } from "./Figure";
import { Footer } from "./Footer";
import { Swatch } from "./Icon";
import { Metrics } from "./Metrics";
import { At, Pointer, percent, shareOf } from "./Pointer";
import { SeriesStrip } from "./SeriesStrip";

export function ChartsPanel() {
  return (
    <div class="cv-charts">
      <SeriesStrip />
      <LagCharts />
      <Footer />
    </div>
  );
}

function LagCharts() {
  const charts = useTrait("_charts");
  const { mainAxis, lagAxis, legend, comparison } = charts;
  const { gap } = comparison;
  return (
    <>
      <ViewTabs view={charts.view} axis={mainAxis} />
      <Legend charts={charts} />
      <Figure name="main" label={`${charts.quantity} of each curve`}>
        <Pointer axis={mainAxis} label={`Cursor on the ${charts.quantity.toLowerCase()}`}>
          {gap && mainAxis.name === "lag" && (
            <At x={gap.x}>
              <i
                class="cv-gap"
                style={{ bottom: percent(gap.ends[0]), top: percent(1 - gap.ends[1]) }}
              />
            </At>
          )}
          <At x={shareOf(mainAxis, mainAxis.cursor)}>
            <span
              class="cv-place"
              style={{ translate: `${percent(-shareOf(mainAxis, mainAxis.cursor))} -50%` }}
            >
              {charts.place}
            </span>
            {legend.map(
              ({ name, swatch, height }) =>
                height !== null && <Dot key={name} height={height} colour={swatch.colour} />,
            )}
          </At>
        </Pointer>
        <span class="cv-y-label">{charts.quantity}</span>
      </Figure>
      <p class="cv-x-label">{mainAxis.label}</p>
      <div class="cv-lower">
        <div>
          <p class="cv-chart-title">
            |A − B| by lag{comparison.of && `, in ${comparison.of}`}
            <span class="cv-here">at the cursor {comparison.here}</span>
          </p>
          <Figure name="distance" label="The distance between A and B at each lag">
            <Pointer axis={lagAxis} label="Cursor on the distance">
              {gap && (
                <At x={gap.x}>
                  <Dot height={gap.height} colour="var(--cv-alarm)" />
                </At>
              )}
            </Pointer>
          </Figure>
        </div>
        <div class="cv-beside">
          <p class="cv-chart-title">{charts.scatterTitle}</p>
          <Figure name="scatter" label={charts.scatterTitle} />
        </div>
      </div>
      <Metrics comparison={comparison} />
    </>
  );
}

function Dot({ height, colour }: { height: number; colour: string }) {
  if (height < 0 || height > 1) return null;
  return <i class="cv-dot" style={{ bottom: percent(height), background: colour }} />;
}

function ViewTabs({ view, axis }: { view: string; axis: Axis }) {
  const { requests } = useConnection();
  const { views } = useTrait("_catalogue");
  const [chosen, choose] = useDraft(view, (value) =>
    requests.ask("change", { key: "view", value }),
  );
  const isZoomed = axis.low > 0 || axis.high < axis.full * (1 - 1e-9);

  function onKeyDown(event: KeyboardEvent) {
    const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!move) return;
    const next = (views.findIndex(({ value }) => value === chosen) + move) % views.length;
    const tab = [...(event.currentTarget as HTMLElement).querySelectorAll("button")].at(next);
    tab?.focus();
    tab?.click();
  }

  return (
    <div class="cv-row cv-tabs">
      <div role="tablist" aria-label="View" onKeyDown={onKeyDown}>
        {views.map(({ value, label, help }) => (
          <button
            key={value}
            type="button"
            role="tab"
            title={help}
            aria-selected={value === chosen}
            tabIndex={value === chosen ? 0 : -1}
            onClick={() => choose(value)}
          >
            {label}
          </button>
        ))}
      </div>
      {isZoomed ? (
        <button
          type="button"
          onClick={() => requests.ask("zoom", { axis: axis.name, limits: null })}
        >
          Reset zoom
        </button>
      ) : (
        <span class="cv-hint">Values (pairs) · drag to zoom</span>
      )}
    </div>
  );
}

function Legend({ charts: { legend, band } }: { charts: Charts }) {
  return (
    <ul class="cv-legend" aria-label="Values at the cursor">
      {legend.map(({ name, swatch, value, pairs }) => (
        <li key={name} title={name}>
          <Swatch pen={swatch} />
          <span class="cv-name">{name}</span>
          <b>{value}</b>
          <small title="The pairs behind this value. Hall's add up the weights of all nearby pairs.">
            {pairs !== null && `(${pairs})`}
          </small>
        </li>
      ))}
      {band && (
        <li
          class="cv-band-entry"
          title={band.hasMean ? "The thin dashed line is the bootstrap mean" : undefined}
        >
          <i class="cv-band-swatch" style={{ background: band.colour }} />
          <span class="cv-name">{band.name}</span>
          <b>{band.value}</b>
        </li>
      )}
    </ul>
  );
}
