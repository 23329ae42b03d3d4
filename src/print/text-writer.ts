import { escapeControls } from './escape';
import { numberText } from './number-text';
import type { Writer } from './writer';

/** Writes the line format. A draft is empty until it has an entry. */
export const textWriter: Writer<string> = {
  literal: (value) => (typeof value === 'number' ? numberText(value) : `${value}`),
  characters(text, isBare, quoted) {
    if (isBare) return quoted ? escapeControls(text) : text;
    return quoted ?? '"' + text + '"';
  },
  startObject: () => '',
  field: (draft, { prefixes }, value) => (draft ? draft + prefixes[1] : prefixes[0]) + value,
  stringField: (draft, { prefixes }, text) =>
    (draft ? draft + prefixes[3] : prefixes[2]) + text + '"',
  endObject: (draft) => (draft ? draft + '}' : '{}'),
  startList: () => '',
  item: (draft, value, isBare) => (draft ? draft + (isBare ? ', ' : ',') : '[') + value,
  endList: (draft) => (draft ? draft + ']' : '[]'),
  withType: (type, contents) => type + ' ' + contents,
};
