// Starts the dashboard.

import { app } from "./app.js";
import { render } from "./dom.js";
import { nameOf } from "./format.js";
import { onRedraw } from "./redraw.js";
import { content } from "./views/content.js";
import { revealOpen, sidebar } from "./views/sidebar.js";

onRedraw(() => {
  const portfolio = app.watch?.portfolio.value;
  document.title = portfolio ? `${nameOf(portfolio)} · nextarm` : "nextarm";
  render(document.getElementById("sidebar"), sidebar(app));
  revealOpen();
  render(document.getElementById("content"), content(app));
});
addEventListener("hashchange", () => app.route());
addEventListener("beforeunload", (event) => {
  if (app.creating?.draft?.launch.submission.isBusy) event.preventDefault();
});
app.start();
