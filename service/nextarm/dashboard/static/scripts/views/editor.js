// The dialog of whichever editor is open.

import { h } from "../dom.js";
import { update } from "../redraw.js";
import { ending, inputs, onSubmit } from "./form.js";
import { button } from "./parts.js";

export function editor(portfolio, { actions }) {
  if (!actions.editor) return null;
  const { key, title, action, fields, values, caution, submission } = actions.editor;
  // Closing the dialog itself, and not just removing it, hands the focus back to its opener.
  const onsubmit = onSubmit(async (form) => {
    if (await actions.save(form)) form.closest("dialog").close();
  });
  const onclose = () => actions.editor?.key === key && update(actions, { editor: null });
  const cancel = button("Cancel", ({ target }) => target.closest("dialog").close());
  return h(
    "dialog.card",
    { key, modal: true, onclose, class: !caution && "broad", "aria-labelledby": "editor-title" },
    h(
      "form.message",
      { onsubmit, class: caution && "grave" },
      h("h2", { id: "editor-title" }, title),
      caution && h("p", caution(portfolio)),
      inputs("editor", fields, values, submission.error),
      ending(submission, fields, action, cancel),
    ),
  );
}
