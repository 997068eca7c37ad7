// Asks for a key.

import { h } from "../dom.js";

export function keyForm(app) {
  const onsubmit = (event) => {
    event.preventDefault();
    app.useKey(event.target.elements.key.value.trim());
  };
  return h(
    "form.card.message",
    { onsubmit },
    h("h1", "Enter a key"),
    h(
      "p",
      "A read key shows the portfolios, and an admin key also changes them. ",
      h("code", "nextarm keys create"),
      " makes one. It is kept only until this tab is closed.",
    ),
    h("label", { for: "key" }, "Key"),
    h(
      "div.row",
      h("input", {
        id: "key",
        type: "password",
        autocomplete: "off",
        required: true,
        autofocus: true,
      }),
      h("button.primary", "Open"),
    ),
    app.lock.refusal && h("p.refusal", { role: "alert" }, app.lock.refusal),
  );
}
