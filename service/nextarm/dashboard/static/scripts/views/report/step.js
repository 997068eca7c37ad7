// What the cards about a report have in common.

import { h } from "../../dom.js";
import { sentence } from "../../format.js";
import { button, refusal } from "../parts.js";

/** `body(value)` once the step is answered, and until then why it is not. */
export function answered(draft, step, meanwhile, body) {
  const { value, error } = draft.answers[step] ?? {};
  const mayPass = error && (error.status === 0 || error.status >= 429);
  return [
    // Always there, or a screen reader would not announce what enters it.
    h("p.note.working", { role: "status" }, !value && !error && meanwhile),
    error && refusal(error, mayPass && button("Try again", () => draft.retry(step))),
    value && body(value),
  ];
}

export function doubts(warnings) {
  const items = warnings.map((warning) => h("li", sentence(warning)));
  return items.length > 0 && h("ul.doubts", items);
}

/** The reader's messages name the commands' flags, so each field shows the one it stands for. */
export function flag(name) {
  return h("code", `--${name.replaceAll("_", "-")}`);
}
