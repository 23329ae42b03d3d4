/** `''`, `'.01'`, ... `'.5'`, ... `'.99'` */
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => `${count / 100}`.slice(1));

/**
 * The same text as `String(value)`. The engine's general way with fractions takes as long as the
 * rest of a short line, and most of them are prices, which have two decimals at most.
 */
export function numberText(value: number): string {
  const whole = value | 0;
  if (whole === value) return '' + whole;
  const hundredths = Math.round(value * 100);
  const isPrice = value > 0 && value < 1e7 && hundredths / 100 === value;
  return isPrice ? whole + HUNDREDTHS[hundredths - whole * 100] : '' + value;
}
