// Numbers and names as people read them.

const whole = new Intl.NumberFormat("en");
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} value */
export const number = (value) => whole.format(value);

/** @param {number} value @param {string} noun */
export const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {string} text @param {boolean} [isEstimate] */
export const about = (text, isEstimate = true) => (isEstimate ? `≈${text}` : text);

/**
 * Rounds down, so that 100% means all.
 * @param {number} ratio
 */
export const percent = (ratio) => `${Math.floor(Math.round(ratio * 1e6) / 1e4)}%`;

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1e3) return counted(bytes, "byte");
  return bytes < 1e6 ? `${rounded.format(bytes / 1e3)} kB` : `${rounded.format(bytes / 1e6)} MB`;
}

/**
 * @param {{startPage?: number, endPage?: number}} range
 * @param {boolean} isEstimate
 */
export function pages({ startPage, endPage = startPage }, isEstimate) {
  if (startPage === undefined) return "";
  return `p. ${about(endPage === startPage ? `${startPage}` : `${startPage}–${endPage}`, isEstimate)}`;
}

/**
 * `trackedChanges` becomes "Tracked changes", and `very_hidden` "Very hidden".
 * @param {string} key
 */
export function label(key) {
  const words = key.replace(/_|(?=[A-Z])/g, " ").toLowerCase();
  return words.replace(/^.|\bocr\b/g, (found) => found.toUpperCase());
}

/** @param {...(string | false | null | undefined)} parts */
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
