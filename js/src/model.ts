/** The widget's traits. covests_nb/explorer/presenting/ writes them; the browser only reads. */

import type { AnyModel } from "@anywidget/types";

export type Value = string | number | boolean | null;

export interface Option {
  value: Value;
  label: string;
}

export interface Described {
  value: string;
  label: string;
  help: string;
}

interface ControlBase {
  key: string;
  label: string;
  help: string;
  advanced: boolean;
}

export interface NumberControl extends ControlBase {
  type: "number";
  low: number;
  high: number;
  logarithmic: boolean;
  whole: boolean;
  automatic: boolean;
}

export type Control =
  | NumberControl
  | (ControlBase & { type: "choice"; choices: Option[] })
  | (ControlBase & { type: "flag" });

export interface Field {
  value: Value;
  isAutomatic: boolean;
}

export interface Pen {
  colour: string;
  lineStyle: string;
}

export interface Preview {
  caption: string;
  left: string;
  right: string;
  /** Even samples from 0 (top) to 100, separated by spaces. */
  heights: string;
  zero: number;
}

export interface Form {
  summary: string;
  strengths: string;
  limits: string;
  controls: Control[];
  /** How many of them belong to the estimator, and come before its preview. */
  ownControls: number;
}

export interface Card {
  name: string;
  pen: number;
  swatch: Pen;
  visible: boolean;
  valid: boolean | null;
  error: string | null;
  warnings: string[];
  fields: Record<string, Field>;
  preview: Preview | null;
  correctionPreview: Preview | null;
}

export interface Margins {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

export interface Catalogue {
  estimators: Described[];
  views: Described[];
  datasets: Option[];
  processes: Option[];
  colours: string[];
  margins: Margins;
  maxFileBytes: number;
}

export interface Data {
  example: string | null;
  ownTitle: string | null;
  size: number | null;
  columns: string[];
  column: string | null;
  timeColumns: string[];
  time: string | false | null;
  summary: string;
  transform: string[];
  window: [string, string];
  extent: [string, string];
  hasDates: boolean;
}

export interface BandStatus {
  state: "idle" | "running" | "cancelled" | "failed" | "ready";
  text: string;
  done: number;
}

export interface Shared {
  controls: Control[];
  fields: Record<string, Field>;
  bandStatus: BandStatus | null;
}

export interface Axis {
  name: "lag" | "frequency";
  low: number;
  high: number;
  full: number;
  step: number;
  cursor: number;
  label: string;
}

/** Heights and `x` are shares of a chart's plotting area, from its lower left corner. */
export interface Comparison {
  choices: string[];
  sides: [string, string];
  of: string | null;
  metrics: { key: string; label: string; value: string; help: string }[];
  gap: { lag: string; x: number; ends: [number, number]; height: number } | null;
  here: string;
}

export interface Charts {
  view: string;
  quantity: string;
  mainAxis: Axis;
  lagAxis: Axis;
  place: string;
  scatterTitle: string;
  legend: {
    name: string;
    swatch: Pen;
    value: string;
    pairs: string | null;
    height: number | null;
  }[];
  band: { name: string; colour: string; value: string; hasMean: boolean } | null;
  comparison: Comparison;
}

export type FigureName = "series" | "main" | "distance" | "scatter";

export type Traits = {
  _figures: Record<FigureName, string>;
  _catalogue: Catalogue;
  _data: Data;
  _forms: Form[];
  _cards: Card[];
  _shared: Shared;
  _charts: Charts;
  _notices: string[];
};

export type Model = AnyModel<Traits>;
