// Numbers and times as people read them, in the browser's locale.

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const LEAST_ESTIMATE = 0.001;

const formats = new Map();

// Making a formatter costs far more than using one.
function formatter(Kind, options) {
  const key = JSON.stringify([Kind.name, options]);
  if (!formats.has(key)) formats.set(key, new Kind(undefined, options));
  return formats.get(key);
}

function number(value, options) {
  return formatter(Intl.NumberFormat, options).format(value);
}

/** Intl reads a decimal string exactly. The price of one impression needs more than cents. */
export function money(amount, currency) {
  const isTiny = Number(amount) !== 0 && Math.abs(amount) < 0.1;
  const digits = isTiny
    ? { maximumSignificantDigits: 3 }
    : { trailingZeroDisplay: "stripIfInteger" };
  return number(amount, { style: "currency", currency, ...digits });
}

/** A price or a return, which keeps its fraction even in a currency that has no cents. */
export function moneyRate(amount, currency) {
  if (amount < 0.1 || amount >= 100 || Number.isInteger(amount)) return money(amount, currency);
  return number(amount, { style: "currency", currency, minimumFractionDigits: 2 });
}

/** An estimate, without the cents that it cannot vouch for. */
export function roughMoney(amount, currency) {
  return money(Math.abs(amount) >= 10 ? Math.round(amount) : amount, currency);
}

/** A report need not name its currency. */
export function moneyIfKnown(amount, currency) {
  return currency ? money(amount, currency) : decimal(amount, 2);
}

export function decimal(value, places = 0) {
  return number(value, { minimumFractionDigits: places, maximumFractionDigits: places });
}

export function estimate(value) {
  if (value > 0 && value < LEAST_ESTIMATE) return `<${decimal(LEAST_ESTIMATE, 3)}`;
  if (value > 0 && value < 1) return number(value, { maximumSignificantDigits: 2 });
  return decimal(value, value < 100 ? 1 : 0);
}

export function counted(count, noun) {
  return `${decimal(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rounding never turns "nearly" into "all" or "none". */
export function percent(share, places = 0) {
  const least = 10 ** -(places + 2);
  const write = (value) => number(value, { style: "percent", maximumFractionDigits: places });
  if (share > 0 && share < least) return `<${write(least)}`;
  if (share < 1 && share > 1 - least) return `>${write(1 - least)}`;
  return write(share);
}

/** A ratio as a change: 1.12 is +12%. */
export function change(ratio) {
  const places = Math.abs(ratio - 1) < 0.1 ? 1 : 0;
  const options = { style: "percent", maximumFractionDigits: places, signDisplay: "exceptZero" };
  return number(ratio - 1, options);
}

export function duration(milliseconds) {
  const units = { day: DAY_MS, hour: HOUR_MS, minute: MINUTE_MS };
  const [unit, size] = Object.entries(units).find(([, each]) => milliseconds >= 2 * each) ?? [
    "second",
    1000,
  ];
  return counted(Math.round(milliseconds / size), unit);
}

const STYLES = {
  day: { month: "short", day: "numeric" },
  minute: { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" },
  second: { timeStyle: "medium" },
};

export function moment(time, precision, timeZone) {
  const date = new Date(time);
  try {
    return formatter(Intl.DateTimeFormat, { ...STYLES[precision], timeZone }).format(date);
  } catch {
    // The service may know a time zone that this browser does not.
    return formatter(Intl.DateTimeFormat, STYLES[precision]).format(date);
  }
}

/** The time of day for what is recent, and with the date for what is not. */
export function when(time) {
  return moment(time, Date.now() - new Date(time) < DAY_MS / 2 ? "second" : "minute");
}

/** The service's messages are clauses, made to follow the name of a field. */
export function sentence(text) {
  return `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;
}

export function nameOf(thing) {
  return thing.name?.trim() || thing.id;
}

export function matches(thing, search) {
  return `${thing.name ?? ""} ${thing.id}`.toLowerCase().includes(search.trim().toLowerCase());
}
