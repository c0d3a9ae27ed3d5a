// Numbers as text, so that different values look different.

const LEAST_DIGITS = 4; // of the largest value in a column
const MOST_DECIMALS = 7; // beyond this, an exponent is easier to read
const ALL_DIGITS = 17; // these tell any two doubles apart
const LARGEST_PLAIN = 1e21; // where JavaScript itself turns to an exponent

const grouped = (text) => text.replace(/\d{4,}/, (whole, at) => (/^-?$/.test(text.slice(0, at)) ? whole.replace(/\B(?=(\d{3})+$)/g, ",") : whole));
const counted = (count, noun) => `${grouped(String(count))} ${noun}${count === 1 ? "" : "s"}`;
const tidy = (number) => +number.toPrecision(15); // 0.30000000000000004 was meant as 0.3
const groupedFor = ({ role, whole }, text) => (role === "other" && whole ? text : grouped(text)); // ids and years are no amounts

// The function that writes these values of a column.
function writerFor(column, values) {
  const numbers = [...new Set(values.filter((value) => typeof value === "number"))];
  const largest = numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const all = [...new Set([0, ...numbers])]; // nor may a small value look like zero
  const tellsApart = (write) => new Set(all.map((value) => +write(value) + 0)).size === all.length;
  const finished = (write) => (value) => (typeof value !== "number" ? (value ?? "") : groupedFor(column, write(value)));
  if (largest < LARGEST_PLAIN) {
    const least = numbers.every(Number.isInteger) ? 0 : Math.max(0, LEAST_DIGITS - 1 - Math.floor(Math.log10(largest)));
    for (let decimals = least; decimals <= Math.min(MOST_DECIMALS, least + 3); decimals++) {
      if (tellsApart((value) => value.toFixed(decimals))) return finished((value) => value.toFixed(decimals));
    }
  }
  const withDigits = (digits) => (value) => {
    if (Number.isInteger(value)) return Math.abs(value) < LARGEST_PLAIN ? String(value) : value.toExponential(digits - 1);
    if (Math.abs(value) < 1e-4) return value.toExponential(digits - 1);
    // Zeros at the end stay: among whole numbers in full, a rounded one must not look whole.
    return value.toFixed(Math.max(1, digits - 1 - Math.floor(Math.log10(Math.abs(value)))));
  };
  let digits = LEAST_DIGITS;
  while (digits < ALL_DIGITS && !tellsApart(withDigits(digits))) digits++;
  return finished(withDigits(digits));
}

function tickText(column, value, step) {
  const size = Math.abs(value);
  return size && (size >= 1e9 || step < 1e-5) ? value.toExponential() : groupedFor(column, String(value));
}

// The least of `factors` times a power of ten that is at least `rough`.
function roundStep(rough, factors) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return [...factors, 10].map((factor) => factor * power).find((step) => step >= rough) ?? 10 * power;
}
