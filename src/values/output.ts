import { escapeControls, quoteForLine, quoteForRecord } from './escape';
import type { PrintedKey, PrintPolicy } from './policy';

/** Matches every string that may need escaping or hold a built-in kind of secret. */
const NEEDS_CARE =
  // eslint-disable-next-line no-control-regex
  /[\0-\x1f"\\=\x7f-\x9f\u061c\u200e-\u2069\ud800-\udfff]|:\/\/|eyJ|-----|b(?:earer|asic) /i;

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

  string(text: string, isBare: boolean, limit: number): string {
    if (text.length <= limit && text.length <= this.room && this.#isHarmless(text)) {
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
      return { text: `${quoted}:`, isSecret };
    }
    if (keyCache.size >= KEY_CACHE_SIZE) keyCache.clear();
    const key = { text: `"${name}":`, isSecret };
    keyCache.set(name, key);
    return key;
  }

  #isHarmless(text: string): boolean {
    return this.policy.redactor.patterns.length === 0 && !NEEDS_CARE.test(text);
  }

  #encode(text: string, isBare: boolean): string {
    if (this.isRecord) return quoteForRecord(text);
    return isBare ? escapeControls(text) : quoteForLine(text);
  }
}
