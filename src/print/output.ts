import { escapeControls, quoteForLine, quoteForRecord } from './escape';
import { isHarmless } from '../redact/harmless-text';
import type { PathRules } from '../redact/paths';
import type { PrintPolicy } from './policy';
import { printKey, type PrintedKey } from './printed-key';

/** What changes from one line to the next. */
export interface LineFacts {
  /** Values to hide wherever they turn up. */
  readonly secrets: readonly unknown[] | undefined;
  /** An error to print by name and message alone. */
  readonly briefError: unknown;
  /** The path rules for a value, if it is one of the call's arguments. */
  pathsOfArgument(value: object): PathRules;
}

const KEY_CACHE_SIZE = 2000;
const SHORT_KEY_LENGTH = 64;
/** Cutting a string shorter than its marker would save nothing. */
const MARKER_LENGTH = 40;

export function cutMarker(count: number, noun: string): string {
  return `[... ${count} more ${noun}${count === 1 ? '' : 's'}]`;
}

/** `length`, or one less where a cut there would split a surrogate pair. */
export function safeCut(text: string, length: number): number {
  return text.codePointAt(length - 1)! > 0xffff ? length - 1 : length;
}

/**
 * Writes the leaves of a value: redacted, cut, escaped and charged to the `total` limit.
 * A "bare" place is outside any braces, where a line shows strings without quotes.
 */
export class Output {
  /** Characters left before the `total` limit. */
  room = 0;

  constructor(
    readonly policy: PrintPolicy,
    readonly isRecord: boolean,
    readonly line: LineFacts,
  ) {}

  spend(text: string): string {
    this.room -= text.length;
    return text;
  }

  /** Text of our own, which needs no redaction and is never cut. */
  marker(text: string, isBare: boolean): string {
    return this.spend(this.#encode(text, isBare));
  }

  censor(isBare: boolean): string {
    return this.marker(this.policy.redactor.censor, isBare);
  }

  printsAsItIs(text: string, limit: number): boolean {
    return text.length <= limit && text.length <= this.room && this.#isHarmless(text);
  }

  string(text: string, isBare: boolean, limit: number): string {
    if (this.printsAsItIs(text, limit)) {
      return this.spend(isBare && !this.isRecord ? text : `"${text}"`);
    }
    return this.framed('', text, '', isBare, limit);
  }

  /** A string between two pieces of our own text, which redaction must not swallow. */
  framed(before: string, text: string, after: string, isBare: boolean, limit: number): string {
    const room = Math.max(this.room, MARKER_LENGTH);
    // Escapes and censors lengthen a string, so it may take a few tries to fit.
    for (let length = Math.min(text.length, limit, room); ;) {
      const kept = safeCut(text, length);
      const marker = kept < text.length ? cutMarker(text.length - kept, 'character') : '';
      const shown = this.policy.redactor.head(text, kept);
      const written = this.#encode(before + shown + marker + after, isBare);
      if (written.length <= room + MARKER_LENGTH || kept === 0) return this.spend(written);
      length = Math.floor((kept * room) / written.length);
    }
  }

  /** The caller spends the text, since an entry may yet be left out. */
  key(name: string): PrintedKey {
    return this.policy.keyCache.get(name) ?? this.#printKey(name);
  }

  #printKey(name: string): PrintedKey {
    const { keyCache, redactor, limits } = this.policy;
    const isSecret = redactor.isSecret(name);
    if (name.length > SHORT_KEY_LENGTH || !this.#isHarmless(name)) {
      const quoted = this.string(name, false, Math.max(limits.string, SHORT_KEY_LENGTH));
      this.room += quoted.length;
      return printKey(quoted, isSecret, this.isRecord);
    }
    if (keyCache.size >= KEY_CACHE_SIZE) keyCache.clear();
    const key = printKey(`"${name}"`, isSecret);
    keyCache.set(name, key);
    return key;
  }

  #isHarmless(text: string): boolean {
    return isHarmless(text) && !this.policy.redactor.hasOwnMatch(text);
  }

  #encode(text: string, isBare: boolean): string {
    if (this.isRecord) return quoteForRecord(text);
    return isBare ? escapeControls(text) : quoteForLine(text);
  }
}
