import { escapeControls } from './escape';
import type { Writer } from './writer';

/** Writes the line format. A draft is empty until it has an entry. */
export const textWriter: Writer<string> = {
  literal: (_value, text) => text,
  string(text, isBare, quoted) {
    if (isBare) return quoted ? escapeControls(text) : text;
    return quoted ?? '"' + text + '"';
  },
  object: () => '',
  field: (draft, { prefixes }, value) => (draft ? draft + prefixes[1] : prefixes[0]) + value,
  stringField: (draft, { prefixes }, text) =>
    (draft ? draft + prefixes[3] : prefixes[2]) + text + '"',
  endObject: (draft) => (draft ? draft + '}' : '{}'),
  list: () => '',
  item: (draft, value, isBare) => (draft ? draft + (isBare ? ', ' : ',') : '[') + value,
  endList: (draft) => (draft ? draft + ']' : '[]'),
  typed: (type, contents) => (type === 'Object' ? contents : type + ' ' + contents),
};
