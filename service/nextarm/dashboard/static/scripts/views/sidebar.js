// The list of portfolios.

import { apiKey } from "../api.js";
import { LINK_TO_NEW, linkTo } from "../app.js";
import { h } from "../dom.js";
import { matches, nameOf, roughMoney } from "../format.js";
import { shareOfBudget, statusOf } from "../pace.js";
import { button, name, searchBox, statusBadge } from "./parts.js";

const FEW_PORTFOLIOS = 8;

let revealed = null;

export function sidebar(app) {
  const skip = () => document.getElementById("content").focus();
  return [
    button("Skip to the portfolio", skip, { class: "skip" }),
    h("p.brand", h("img", { src: "static/icon.svg", alt: "" }), "nextarm"),
    app.list?.value &&
      h("a.new", { href: LINK_TO_NEW, "aria-current": app.creating && "page" }, "New portfolio"),
    app.list?.value && portfolios(app, app.list.value),
    h(
      "p.links",
      h("a", { href: "docs" }, "API reference"),
      apiKey.get() && button("Forget key", () => app.askForKey(), { class: "link" }),
    ),
  ];
}

/** Scrolls the list to a portfolio as it is opened, and then leaves the list to the reader. */
export function revealOpen() {
  const open = document.querySelector("#sidebar li [aria-current]");
  if (open === revealed) return;
  revealed = open;
  if (!open) return;
  // `scrollIntoView` would also move the page, and the place from which Tab starts.
  const list = open.closest("ul");
  const [inner, outer] = [open, list].map((each) => each.getBoundingClientRect());
  const beyond = (start, end) =>
    Math.min(inner[start] - outer[start], 0) + Math.max(inner[end] - outer[end], 0);
  list.scrollBy(beyond("left", "right"), beyond("top", "bottom"));
}

function portfolios(app, { portfolios, hasMore }) {
  const found = portfolios.filter((portfolio) => matches(portfolio, app.search));
  const isLong = portfolios.length > FEW_PORTFOLIOS || hasMore;
  return h(
    "nav",
    { "aria-label": "Portfolios" },
    portfolios.length > 0 && h("p.eyebrow", "Portfolios"),
    isLong && searchBox("Find a portfolio", (search) => app.find(search)),
    h(
      "ul",
      found.map((portfolio) => entry(portfolio, app.watch)),
      hasMore &&
        h(
          "li",
          button("Show more", () => app.showMore()),
        ),
    ),
    isLong && found.length === 0 && h("p.note", "No portfolio matches."),
  );
}

function entry(listed, watch) {
  const isOpen = listed.id === watch?.id;
  // The open portfolio is read more often than the list.
  const portfolio = (isOpen && watch.portfolio.value) || listed;
  const { id, spent, budget, currency } = portfolio;
  return h(
    "li",
    { key: id },
    h(
      "a",
      { href: linkTo(id), "aria-current": isOpen && "page" },
      h(
        "span.title",
        name(nameOf(portfolio)),
        statusOf(portfolio) !== "Active" && statusBadge(portfolio),
      ),
      h("span.bar", { vars: { share: shareOfBudget(portfolio, spent) } }),
      h("span.note", `${roughMoney(spent, currency)} of ${roughMoney(budget, currency)}`),
    ),
  );
}
