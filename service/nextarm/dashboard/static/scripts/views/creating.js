// The page that makes a portfolio: from a report that is dropped on it, or from a form.

import { h } from "../dom.js";
import { Draft } from "../draft.js";
import { update } from "../redraw.js";
import { button, card, name } from "./parts.js";
import { launch } from "./report/launch.js";
import { plan } from "./report/plan.js";
import { reading } from "./report/reading.js";
import { replay } from "./report/replay.js";
import { terms } from "./report/terms.js";
import { scratch } from "./scratch.js";

export function creating(app) {
  const { draft } = app.creating;
  const take = (file) => {
    if (draft?.launch.submission.isBusy) return;
    draft?.stop();
    update(app.creating, { draft: file ? new Draft(file) : null });
  };
  const ondrop = (event) => {
    event.preventDefault();
    if (event.dataTransfer.files.length > 0) take(event.dataTransfer.files[0]);
  };
  return h(
    "article.creating",
    // The whole page takes a drop, or one that misses would have the browser leave for the file.
    { ondragover: (event) => event.preventDefault(), ondrop },
    h("h1", "New portfolio"),
    chooser(draft, take),
    draft ? h("div.steps", { key: draft.key }, steps(draft, app)) : scratch(app),
  );
}

function steps(draft, app) {
  const later = [terms, replay, plan, launch];
  return [
    // What has begun to be created can no longer be changed.
    h("fieldset", { disabled: draft.launch.begun !== null }, reading(draft)),
    draft.inspection && !draft.isRefused && later.map((step) => step(draft, app)),
  ];
}

function chooser(draft, take) {
  const onchange = ({ target }) => {
    if (target.files.length > 0) take(target.files[0]);
    // Or the same file, mended, could not be chosen again.
    target.value = "";
  };
  return card(
    "chooser",
    "From a report",
    draft && button("Use a form instead", () => take(null), { class: "link" }),
    h(
      "label.drop",
      h("input.unseen", { type: "file", onchange }),
      draft ? name(draft.name) : "Drop a report here, or choose a file",
      h(
        "span.note",
        draft
          ? "Drop or choose another report to start again."
          : `A download from any ad platform, by campaign and best by day. You will see how it was
             read, its replay and its plan before anything is created.`,
      ),
    ),
  );
}
