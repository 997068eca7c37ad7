// What an admin can change, and what came of it.

import { ApiError, randomId, send } from "./api.js";
import { money, nameOf } from "./format.js";
import { update } from "./redraw.js";
import { Submission } from "./submission.js";

// By portfolio, the id of a top-up whose fate is unknown. It is sent again until the service has
// said what became of it, so no retry adds the money twice.
const unconfirmed = new Map();

export class Actions {
  /** The last thing to tell the reader: `{ text }` or `{ error }`. */
  notice = null;
  /** The open dialog: one of `editors.js`, with its `submission`. */
  editor = null;
  topUpError = null;
  isToppingUp = false;

  #path;
  #onChange;

  constructor(path, onChange) {
    this.#path = path;
    this.#onChange = onChange;
  }

  togglePortfolio(portfolio) {
    return this.#toggle(this.#path, portfolio);
  }

  toggleCampaign(campaign) {
    return this.#toggle(`${this.#path}/campaigns/${campaign.id}`, campaign);
  }

  /** Opens an editor, with the focus on the field named `first` if there is one. */
  edit(editor, first = null) {
    const fields = editor.fields.map((field) => ({
      ...field,
      input: { ...field.input, autofocus: field.name === first },
    }));
    update(this, { editor: { ...editor, fields, key: randomId(), submission: new Submission() } });
  }

  /** Says whether the open editor's form was saved. */
  async save(form) {
    const { submission, save } = this.editor;
    const isSaved = await submission.run(form, async () => this.#tell(await save(form)));
    this.#onChange();
    return isSaved;
  }

  /** Says whether the budget now holds the top-up. `amount` is sent as it was typed. */
  async topUp(amount, currency) {
    if (this.isToppingUp) return false;
    if (!unconfirmed.has(this.#path)) unconfirmed.set(this.#path, randomId());
    update(this, { isToppingUp: true, topUpError: null });
    try {
      const body = { amount, event_id: unconfirmed.get(this.#path) };
      const { status, budget } = await send("POST", `${this.#path}/top-ups`, body);
      unconfirmed.delete(this.#path);
      const added = status === "duplicate" ? "had already been added" : "was added";
      this.#tell(`${money(amount, currency)} ${added}. The budget is ${money(budget, currency)}.`);
      return true;
    } catch (error) {
      if (error.status === 409) unconfirmed.delete(this.#path);
      this.topUpError = explainTopUp(error);
      return false;
    } finally {
      update(this, { isToppingUp: false });
      this.#onChange();
    }
  }

  async #toggle(path, thing) {
    const pausing = thing.status === "active";
    try {
      await send("PATCH", path, { status: pausing ? "paused" : "active" });
      this.#tell(`${pausing ? "Paused" : "Resumed"} ${nameOf(thing)}.`);
    } catch (error) {
      update(this, { notice: { error } });
    }
    this.#onChange();
  }

  #tell(text) {
    const notice = { text };
    update(this, { notice });
    setTimeout(() => this.notice === notice && update(this, { notice: null }), 8000);
  }
}

function explainTopUp(error) {
  if (error.status === 409) {
    const advice = "Check the budget, and send this one again if you want both.";
    return new ApiError(409, `Your earlier top-up did arrive, with another amount. ${advice}`);
  }
  if (error.status === 0 || error.status >= 500) {
    return new ApiError(error.status, `${error.message} Send it again: it will count only once.`);
  }
  return error;
}
