// Views describe the page with `h`, and `render` changes only what differs from the last time.
// Elements therefore outlive a refresh, with their focus, scroll position and half-typed text.
// A string only ever becomes a text node, so no name can become markup.

const SVG = "http://www.w3.org/2000/svg";
const TEXT = "#text";

const descriptions = new WeakMap();

/**
 * Describes an element: `h("a.button", { href }, "Open")`. The properties may be left out.
 *
 * Properties are attributes, except for `key` (its identity in a list), `vars` (CSS custom
 * properties), `modal` (a dialog that opens as it is drawn), `value` and `on…` handlers.
 * Children that are null or false are not drawn.
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const { key, ...props } = isProps(rest[0]) ? rest.shift() : {};
  props.class = [...classes, props.class].filter(Boolean).join(" ") || null;
  return new Description(tag, key, props, flatten(rest));
}

export function render(container, ...children) {
  patchChildren(container, flatten(children));
}

class Description {
  constructor(tag, key, props, children) {
    Object.assign(this, { tag, key, props, children });
  }
}

function isProps(value) {
  return value?.constructor === Object;
}

// Places are counted before the gaps are dropped, so that a notice which comes and goes does not
// change the identity of the elements after it.
function flatten(children, path = "") {
  return children.flatMap((child, index) => {
    const place = `${path}/${index}`;
    if (Array.isArray(child)) return flatten(child, place);
    if (child == null || child === false) return [];
    if (!(child instanceof Description)) return { tag: TEXT, id: place, text: String(child) };
    return { ...child, id: `${child.tag} ${child.key == null ? place : `${path}=${child.key}`}` };
  });
}

function patchChildren(parent, children) {
  const present = new Map([...parent.childNodes].map((node) => [descriptions.get(node)?.id, node]));
  const nodes = children.map((child) =>
    patch(present.get(child.id) ?? create(child, parent), child),
  );
  const kept = new Set(nodes);
  for (const node of [...parent.childNodes]) {
    if (!kept.has(node)) node.remove();
  }
  arrange(parent, nodes);
}

// Moving an element blurs it, so the one that holds the focus stays and the others move around it.
function arrange(parent, nodes) {
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function create({ tag }, parent) {
  if (tag === TEXT) return document.createTextNode("");
  const isDrawing = tag === "svg" || parent.namespaceURI === SVG;
  return isDrawing ? document.createElementNS(SVG, tag) : document.createElement(tag);
}

function patch(node, description) {
  const before = descriptions.get(node);
  descriptions.set(node, description);
  if (description.tag === TEXT) {
    if (description.text !== before?.text) node.data = description.text;
    return node;
  }
  for (const name of Object.keys({ ...before?.props, ...description.props })) {
    const value = description.props[name];
    if (value !== before?.props[name]) setProperty(node, name, value);
  }
  // A dialog is opened before its fields ask for the focus.
  if (!before && description.props.modal) queueMicrotask(() => node.showModal());
  patchChildren(node, description.children);
  // A browser honours `autofocus` only once in the life of a page.
  if (!before && description.props.autofocus) queueMicrotask(() => node.focus());
  return node;
}

function setProperty(element, name, value) {
  if (name === "vars") {
    // The content security policy forbids the style attribute, but not the style object.
    for (const [variable, setting] of Object.entries(value ?? {})) {
      element.style.setProperty(`--${variable}`, setting);
    }
  } else if (name === "value" || name.startsWith("on")) {
    element[name] = value ?? null;
  } else if (value == null || value === false || name === "modal") {
    element.removeAttribute(name);
  } else {
    element.setAttribute(name, value === true ? "" : value);
  }
}
