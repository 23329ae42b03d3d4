/** `''`, `'.01'`, ... `'.5'`, ... `'.99'` */
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => `${count / 100}`.slice(1));

/** The text of a price's fraction, or undefined for any other number that is not whole. */
function fractionOf(value: number, whole: number): string | undefined {
  if (whole === value) return '';
  const hundredths = Math.round(value * 100);
  const isPrice = value > 0 && value < 1e7 && hundredths / 100 === value;
  return isPrice ? HUNDREDTHS[hundredths - whole * 100] : undefined;
}

/**
 * The same text as `String(value)`. The engine's general way with fractions takes as long as the
 * rest of a short line, and most of them are prices, which have two decimals at most.
 */
export function numberText(value: number): string {
  const fraction = fractionOf(value, value | 0);
  return fraction ? (value | 0) + fraction : fraction === '' ? '' + (value | 0) : '' + value;
}

/** The length of that text, which a record is charged but has no use for. */
export function numberLength(value: number): number {
  const fraction = value < 0 ? undefined : fractionOf(value, value | 0);
  if (fraction === undefined) return `${value}`.length;
  let length = fraction.length + 1;
  for (let power = 10; power <= value; power *= 10) length++;
  return length;
}
