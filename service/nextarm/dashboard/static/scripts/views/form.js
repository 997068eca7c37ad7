// The pieces of a form. Typed text belongs to the browser: `values` only say how fields begin.

import { h } from "../dom.js";
import { textOf } from "../fields.js";
import { refusal } from "./parts.js";

/** `form` names the form, so that two on one page share no ids. */
export function inputs(form, fields, values, error = null) {
  return h(
    "div.fields",
    fields.map((field) => labelled(`${form}-${field.name}`, field, values, error)),
  );
}

function labelled(id, field, values, error) {
  const { name, label, hint, options, input, lines } = field;
  const value = textOf(field, values);
  const props = {
    id,
    name,
    "aria-describedby": hint && `${id}-hint`,
    "aria-invalid": error?.field === name && "true",
    ...input,
  };
  const option = ([each, text]) => h("option", { value: each, selected: each === value }, text);
  return h(
    "div",
    { key: name, class: lines && "whole" },
    h("label", { for: id }, label),
    options
      ? h("select", props, options.map(option))
      : h(lines ? "textarea" : "input", { ...props, value, rows: lines, autocomplete: "off" }),
    hint && h("p.note", { id: `${id}-hint` }, hint),
  );
}

/** The refusal if there is one, under its field's label, and the buttons. */
export function ending({ error, isBusy }, fields, action, ...others) {
  const label = fields.find(({ name }) => name === error?.field)?.label;
  const message = label ? error.message.replace(/^\w+:/, `${label}:`) : error?.message;
  return [
    error && refusal({ status: error.status, message }),
    h("div.row.buttons", h("button.primary", { "aria-disabled": String(isBusy) }, action), others),
  ];
}

/** A handler that is given the form, which the browser has found valid. */
export function onSubmit(handle) {
  return (event) => {
    event.preventDefault();
    handle(event.target);
  };
}
