// A form on its way to the service: it is sent once at a time, and keeps its refusal.

import { ApiError } from "./api.js";
import { update } from "./redraw.js";

export class Submission {
  isBusy = false;
  error = null;

  /** Says whether `work` was done. The field that the service refuses takes the focus. */
  async run(form, work) {
    if (this.isBusy) return false;
    update(this, { isBusy: true, error: null });
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.error = error;
      form.elements.namedItem(error.field)?.focus();
      return false;
    } finally {
      update(this, { isBusy: false });
    }
  }
}
