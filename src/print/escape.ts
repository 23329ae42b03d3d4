const CONTROL_CHARACTER = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function escapeCharacter(character: string): string {
  if (character < ' ') return JSON.stringify(character).slice(1, -1);
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Spells out every character that could break, forge or reorder a line. */
export function escapeControls(text: string): string {
  // Searching is far cheaper than replacing, and most text has nothing to replace.
  return text.search(CONTROL_CHARACTER) < 0
    ? text
    : text.replace(CONTROL_CHARACTER, escapeCharacter);
}

export function quoteForLine(text: string): string {
  return escapeControls(JSON.stringify(text));
}

/**
 * Every JSON writer escapes C0 characters, so a record keeps those as data and its stacks stay
 * readable. Writers pass the others on, so these stay spelt out once the JSON is parsed.
 */
export function quoteForRecord(text: string): string {
  return JSON.stringify(
    text.replace(CONTROL_CHARACTER, (found) => (found < ' ' ? found : escapeCharacter(found))),
  );
}
