// Whether a portfolio is spending, and how fast.

import { DAY_MS, duration, money, moment, percent } from "./format.js";
import { committedBy } from "./split.js";

// Within this share of the budget, spending counts as on pace.
const TOLERANCE = 0.02;
const DECISIONS_FOR_RATE = 100;
const LEAST_SPAN_MS = 3000;

export function statusOf(portfolio, now = Date.now()) {
  if (portfolio.status === "paused") return "Paused";
  if (portfolio.starts_at && now < Date.parse(portfolio.starts_at)) return "Scheduled";
  if (portfolio.ends_at && now >= Date.parse(portfolio.ends_at)) return "Ended";
  return Number(portfolio.remaining) + Number(portfolio.reserved) > 0 ? "Active" : "Spent";
}

export function shareOfBudget(portfolio, amount) {
  return Number(amount) > 0 ? Math.min(amount / portfolio.budget, 1) : 0;
}

/** The share of the flight that has passed, or null if it has no end. */
export function flightElapsed(portfolio, now = Date.now()) {
  if (!portfolio.ends_at) return null;
  const start = Date.parse(portfolio.starts_at ?? portfolio.created_at);
  const end = Date.parse(portfolio.ends_at);
  return now >= end ? 1 : Math.max((now - start) / (end - start), 0);
}

/** The pace in a sentence: against the flight if it has an end, or else by recent decisions. */
export function describePace(portfolio, decisions, now = Date.now()) {
  const status = statusOf(portfolio, now);
  if (status === "Paused") return "Paused: nothing is funded until it is resumed.";
  if (status === "Scheduled")
    return `The flight starts on ${moment(portfolio.starts_at, "minute")}.`;
  if (status === "Ended") return `The flight ended on ${moment(portfolio.ends_at, "minute")}.`;
  if (status === "Spent") return "The budget is spent. Top it up to go on.";
  return portfolio.ends_at
    ? againstFlight(portfolio, now)
    : byRecentRate(portfolio, decisions, now);
}

function againstFlight(portfolio, now) {
  const elapsed = flightElapsed(portfolio, now);
  const lead = portfolio.budget * (1 - elapsed) - portfolio.remaining;
  const gap = money(Math.abs(lead).toPrecision(3), portfolio.currency);
  const offPace = `About ${gap} ${lead > 0 ? "ahead of" : "behind"} an even pace`;
  const verdict = Math.abs(lead) <= TOLERANCE * portfolio.budget ? "On pace" : offPace;
  const left = duration(Date.parse(portfolio.ends_at) - now);
  const follows =
    portfolio.pacing === "traffic" ? " Spend follows the traffic, not the clock." : "";
  return `${verdict}, with ${percent(elapsed)} of the flight gone and ${left} to go.${follows}`;
}

function byRecentRate(portfolio, decisions, now) {
  if (Number(portfolio.remaining) <= 0) return "All that is not spent is reserved.";
  const recent = decisions.slice(0, DECISIONS_FOR_RATE);
  const unknown = "No end date is set, and there is no recent pace to go by.";
  if (recent.length < 2) return unknown;
  const [newest, oldest] = [recent[0], recent.at(-1)].map((each) => Date.parse(each.decided_at));
  const spanMs = newest - oldest;
  if (now - newest > Math.max(spanMs, LEAST_SPAN_MS)) {
    return `Nothing has been funded for ${duration(now - newest)}.`;
  }
  const committed = recent.reduce((sum, decision) => sum + committedBy(decision), 0);
  if (spanMs < LEAST_SPAN_MS || committed === 0) return unknown;
  const perMs = Math.min(committed / spanMs, (portfolio.daily_budget ?? Infinity) / DAY_MS);
  if (perMs === 0) return "The daily budget is zero.";
  return `At the recent pace, what remains lasts about ${duration(portfolio.remaining / perMs)}.`;
}
