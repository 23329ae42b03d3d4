/**
 * Four digits and eleven or twelve more, that are no part of a word, a decimal or a longer id.
 * The rest is captured but not consumed, so a year before a spaced number cannot mask it.
 */
export const CARD_NUMBER =
  /[2-6]\d\d\d(?<=(?:\b|\\[nrt]|%..)(?<!\d\.)....)(?=(([ -]?)\d{4}(?:\2\d{4}\2\d{3,4}|\d\d\2\d{5}))(?!\w|[.-]\d))/g;

/** American Express has 15 digits. Mastercard, Mir, JCB, Visa, Discover, Maestro and UnionPay have 16. */
const ISSUER = /^(3[47]|(2[2-7]|35|4.|5[0-5]|6[02457]).).{13}$/;

/** Whether the number has an issuer's prefix and passes Luhn's check. */
export function isCardNumber(number: string): boolean {
  const digits = number.replace(/\D/g, '');
  let index = digits.length;
  let sum = 0;
  // Modulo 10, Luhn's doubled digit is the double, and one more where that has two digits.
  for (const digit of digits) sum += index-- % 2 ? +digit : +digit * 2 + +(digit > '4');
  return sum % 10 === 0 && ISSUER.test(digits);
}
