/** An object key, as each writer needs it. */
export interface WrittenKey {
  /** In a record. */
  readonly name: string;
  /** In a line: `{"key":`, `,"key":`, and both again with an opening quote. */
  readonly prefixes: readonly string[];
}

/** What the contents of an instance are, where a record must say so. */
export type Role = 'values' | 'entries' | 'error';

/**
 * Makes text or plain data of what the walker shows. It decides nothing, and keeps no state:
 * an unfinished object or list is handed back and forth as a `Draft`.
 *
 * A bare place is outside any braces, where a line shows strings without quotes.
 */
export interface Writer<Out, Draft = Out> {
  literal(value: number | boolean | null | undefined): Out;
  /** `quoted` is given if the text needs escapes. */
  characters(text: string, isBare: boolean, quoted?: string): Out;
  startObject(): Draft;
  /** A `position` is given if the key may be taken already, or is no ordinary name. */
  field(draft: Draft, key: WrittenKey, value: Out, position?: number): Draft;
  /** The same for an ordinary key and a string that needs no escapes. */
  stringField(draft: Draft, key: WrittenKey, text: string): Draft;
  endObject(draft: Draft): Out;
  startList(): Draft;
  item(draft: Draft, value: Out, isBare: boolean): Draft;
  endList(draft: Draft): Out;
  withType(type: string, contents: Out, role?: Role): Out;
}
