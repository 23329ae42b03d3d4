/** What comes before a key: the start of an object, an entry, or an entry's unclosed string. */
export const FIRST = 0;
export const LATER = 1;
export const AFTER_STRING = 2;
export type Joint = typeof FIRST | typeof LATER | typeof AFTER_STRING;

export const JOINT_TEXT = ['{', ',', '",'];

/** An object key, with the punctuation around it joined on ahead of time. */
export interface PrintedKey {
  quoted: string;
  isSecret: boolean;
  /** In a record: redaction or a cut may have made it equal to another key of its object. */
  mayClash?: boolean;
  /** For each joint, the text up to the value: `,"key":` */
  beforeValue: string[];
  /** The same with an opening quote: `,"key":"` */
  beforeString: string[];
}

export function printKey(quoted: string, isSecret: boolean, mayClash?: boolean): PrintedKey {
  // `join` gives flat strings, which cost less each time a line that holds them is written.
  const upTo = (end: string): string[] => JOINT_TEXT.map((joint) => [joint, quoted, end].join(''));
  return { quoted, isSecret, mayClash, beforeValue: upTo(':'), beforeString: upTo(':"') };
}

/** Parsed JSON keeps one value per key, so a key that is taken gets the number of its entry. */
export function distinctKey(key: PrintedKey, position: number, taken: Set<string>): PrintedKey {
  while (taken.has(key.quoted)) {
    key = printKey(`${key.quoted.slice(0, -1)} #${position}"`, key.isSecret);
  }
  taken.add(key.quoted);
  return key;
}
