import { setField } from '../reflect/fields';
import type { UserValue } from '../reflect/reflection';
import { escapeForRecord } from './escape';
import type { Writer } from './writer';

/** Makes plain JSON data that shares nothing with the value. */
export const dataWriter: Writer<UserValue> = {
  // JSON has no -0.
  literal: (value) => (value === 0 ? 0 : (value ?? null)),
  characters: (text, _isBare, quoted) => escapeForRecord(text, quoted),
  startObject: () => ({}),
  field(draft, { name }, value, position) {
    if (!position) {
      draft[name] = value;
    } else {
      // An object keeps one value per key, so a key that is taken gets the number of its entry.
      while (Object.hasOwn(draft, name)) name += ` #${position}`;
      setField(draft, name, value);
    }
    return draft;
  },
  stringField(draft, { name }, text) {
    draft[name] = text;
    return draft;
  },
  endObject: (draft) => draft,
  startList: () => [],
  item(draft, value) {
    draft.push(value);
    return draft;
  },
  endList: (draft) => draft,
  withType(type, contents, role) {
    if (role !== 'error') return role ? { type, [role]: contents } : contents;
    // An error's `name` often omits its class.
    if (contents.name === type) return contents;
    return { ['type' in contents ? 'errorClass' : 'type']: type, ...contents };
  },
};
