/** Asking Python for changes. covests_nb/explorer/requests.py serves each action. */

import type { Model, Value } from "./model";

export interface Question {
  text: string;
  choices: string[];
}

const NOTICEABLE_MS = 600;

type Nothing = Record<string, never>;

/** Each action's arguments and result. */
interface Actions {
  change: [{ key: string; value: Value }, null];
  transform: [{ name: string; on: boolean }, null];
  compare: [{ a: string; b: string }, null];
  window: [{ start: string; end: string }, null];
  point: [{ axis: string; at: number }, null];
  zoom: [{ axis: string; limits: [number, number] | null }, null];
  add: [{ estimator: string }, number];
  update: [{ name: string; key: string; value: Value }, null];
  remove: [{ name: string }, null];
  cancel_band: [Nothing, null];
  restart_band: [Nothing, null];
  example: [{ name: string | null }, null];
  draw: [{ size: number | null }, null];
  pick: [{ key: "column" | "time"; value: Value }, null];
  upload: [{ name: string; size: number; offset: number }, null];
  read: [{ answer: string | null }, Question | null];
  code: [Nothing, string];
  download: [{ kind: string }, null];
  restore: [{ text: string }, null];
}

export interface Reply<Result = unknown> {
  id: string | null;
  error: string | null;
  warnings: string[];
  result: Result;
  file?: DataView | undefined;
}

interface Pending {
  id: string;
  action: keyof Actions;
  args: object;
  subject: string | null;
  buffers: ArrayBuffer[];
  waiting: ((reply: Reply) => void)[];
}

/** Requests with one subject set the same thing, so only the latest of them matters. */
function subjectOf(action: keyof Actions, args: object): string | null {
  const { name, key, axis } = args as Record<string, unknown>;
  const isRepeatable = ["change", "update", "point", "zoom", "code"].includes(action);
  return isRepeatable ? JSON.stringify([action, name, key, axis]) : null;
}

/**
 * Sends one request at a time, and merges those that wait.
 * So a fast drag builds no backlog in the kernel, and ends on its final value.
 */
export class Requests {
  onReply: (reply: Reply, action: string) => void = () => {};
  onSlow: (isSlow: boolean) => void = () => {};
  readonly #model: Model;
  readonly #sender = Math.random().toString(36).slice(2);
  readonly #queue: Pending[] = [];
  #count = 0;
  #patience: number | undefined;

  constructor(model: Model, signal: AbortSignal) {
    this.#model = model;
    const receive = (reply: Reply, files: DataView[]) =>
      this.#receive({ ...reply, file: files?.[0] });
    model.on("msg:custom", receive);
    signal.addEventListener("abort", () => model.off("msg:custom", receive));
  }

  ask<Action extends keyof Actions>(
    action: Action,
    args: Actions[Action][0],
    buffers: ArrayBuffer[] = [],
  ): Promise<Reply<Actions[Action][1]>> {
    return new Promise((resolve) => {
      const done = resolve as (reply: Reply) => void;
      const subject = subjectOf(action, args);
      const last = this.#queue.length > 1 ? this.#queue.at(-1) : undefined;
      if (subject !== null && last?.subject === subject) {
        last.args = args;
        last.waiting.push(done);
        return;
      }
      const id = `${this.#sender}-${this.#count++}`;
      this.#queue.push({ id, action, args, subject, buffers, waiting: [done] });
      if (this.#queue.length === 1) this.#sendNext();
    });
  }

  #sendNext(): void {
    const next = this.#queue[0];
    clearTimeout(this.#patience);
    this.onSlow(false);
    if (next) {
      this.#patience = setTimeout(() => this.onSlow(true), NOTICEABLE_MS);
      this.#model.send(
        { id: next.id, action: next.action, args: next.args },
        undefined,
        next.buffers,
      );
    }
  }

  #receive(reply: Reply): void {
    // The brush reaches Python through bqplot, so its errors come without having been asked for.
    if (reply.id === null) this.onReply(reply, "window");
    const sent = this.#queue[0];
    if (sent?.id !== reply.id) return;
    this.#queue.shift();
    this.#sendNext();
    this.onReply(reply, sent.action);
    for (const done of sent.waiting) done(reply);
  }
}
