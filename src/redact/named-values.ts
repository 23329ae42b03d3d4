/** Start and end offsets of a secret in a string. */
export type Range = [start: number, end: number];

/** What may stand before a name. `\n` spelt out is a line break inside JSON text. */
const BOUNDARY = /(?:^|[\s?&#;,({"']|\\[nrt])/.source;

/** Captures the name of `name=`, of `"name":` or `name: '`, or of a header that holds secrets. */
const NAME = new RegExp(
  `${BOUNDARY}(?:([\\w.%+[\\]-]{1,64})(?: = |=)|(authorization|cookie): (?!['"\\\\]|bearer |basic ))` +
    `|(?:"([\\w. -]{1,64})\\\\*"\\s{0,8}|${BOUNDARY}([\\w-]{1,64})(?=: ?')):\\s{0,8}`,
  'gi',
);
/** Every match of `NAME` has one of these in it. Most stacks have none, and this is far quicker. */
const AFTER_A_NAME = /=|"\s{0,8}:|(?:authorization|cookie): |: ?'/i;
/** In JSON inside JSON, the quotes are escaped. */
const QUOTED = /"(?:[^"\\]|\\[^])*"?|'[^']*'?|\\+"[^]*?(?:\\"(?=[,}\s])|$)/y;
const QUERY_VALUE = /[^\s&"]*/y;
const HEADER_VALUE = /[^\r\n"]*/y;
const JSON_VALUE = /[^\s,}\]]*/y;
const BRACKET_OR_STRING = /"(?:[^"\\]|\\[^])*"?|[[\]{}]/g;

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function endOfBrackets(text: string, start: number): number {
  BRACKET_OR_STRING.lastIndex = start;
  for (let depth = 0, match; (match = BRACKET_OR_STRING.exec(text));) {
    if ('[{'.includes(match[0])) depth++;
    else if (']}'.includes(match[0]) && --depth === 0) return BRACKET_OR_STRING.lastIndex;
  }
  return text.length;
}

/** Finds the values of secret names in query strings, forms, headers and JSON text. */
export function findNamedValues(text: string, isSecret: (name: string) => boolean): Range[] {
  const ranges: Range[] = [];
  if (!AFTER_A_NAME.test(text)) return ranges;
  NAME.lastIndex = 0;
  for (let match; (match = NAME.exec(text));) {
    const [, parameter, header, quotedKey, bareKey] = match;
    const name = parameter ?? header ?? quotedKey ?? bareKey;
    if (!isSecret(name.replace(/%[\da-f]{2}/gi, ' '))) continue;
    const start = NAME.lastIndex;
    const unquoted = parameter ? QUERY_VALUE : header ? HEADER_VALUE : JSON_VALUE;
    const end =
      quotedKey && '[{'.includes(text[start])
        ? endOfBrackets(text, start)
        : (endOf(QUOTED, text, start) ?? endOf(unquoted, text, start)!);
    const quote = /^(\\?["'])[^]*\1$/.exec(text.slice(start, end))?.[1].length ?? 0;
    ranges.push([start + quote, end - quote]);
    NAME.lastIndex = end;
  }
  return ranges;
}
