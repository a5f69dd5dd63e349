import type { Question } from "../requests";
import { IconButton } from "./Icon";

interface Props {
  error: string | null;
  warnings: string[];
  question: Question | null;
  onAnswer(label: string): void;
  onDismiss(): void;
}

/** What the last action has to say. It floats over the charts, so that nothing moves. */
export function Notices({ error, warnings, question, onAnswer, onDismiss }: Props) {
  const texts = question ? [question.text] : error ? [error] : warnings;
  if (texts.length === 0) return null;
  return (
    <div class="cv-notice-anchor">
      <div class="cv-notice" role="alert" data-failed={Boolean(error) && !question}>
        <div>
          {texts.map((text) => (
            <p key={text}>{text}</p>
          ))}
          {question && (
            <div class="cv-row cv-answers">
              {question.choices.map((label) => (
                <button key={label} type="button" onClick={() => onAnswer(label)}>
                  {label}
                </button>
              ))}
            </div>
          )}
        </div>
        <IconButton icon="close" label="Dismiss" onClick={onDismiss} />
      </div>
    </div>
  );
}
