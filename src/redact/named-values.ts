import { ALWAYS, IN_QUERY, UNLESS_NUMBER } from './secret-names';

/** Start and end offsets of a secret in a string. */
export type Range = [start: number, end: number];

export type IsSecret = (name: string, level: number) => boolean;

/** Captures a name in one of five forms, and ends where its value starts. */
const NAME = new RegExp(
  // `\n` spelt out is a line break inside JSON text.
  '(?:^|[\\s?&#;:,({"\'`]|\\\\[nrt])(?:' +
    // --name value
    '--([\\w-]{1,64})(?:=|(?:[ \\t]|\\\\\\n)+(?![ \\t]|\\\\\\n|--)|", ?(?="(?!--)))|' +
    // name=value
    '([\\w.%+[\\]-]{1,64})(?: = |=)|' +
    // Set-Cookie: value
    '((?:\\w+-)?(?:authorization|cookie|signature)|x-[\\w-]{1,64}): (?![\'"\\\\]|bearer |basic )|' +
    // "name": value, and name: 'value'
    '(?:(?<=")([\\w. -]{1,64})\\\\*"\\s{0,8}|([\\w-]{1,64})(?=: ?\')):\\s{0,8})',
  'gi',
);
/** Every match of `NAME` has one of these in it. Most stacks have none, and this is far quicker. */
const NEAR_A_NAME = /=|[x-]-|"\s{0,8}:|(?:authorization|cookie|signature): |: ?'/i;
/** In JSON inside JSON, the quotes are escaped. */
const QUOTED = /"(?:[^"\\]|\\[^])*"?|'[^']*'?|\\+"[^]*?(?:\\"(?=[,}\s])|$)/y;
const FLAG_VALUE = /[^\s"`]*/y;
const QUERY_VALUE = /[^\s&"]*/y;
const HEADER_VALUE = /[^\r\n"]*/y;
const JSON_VALUE = /[^\s,}\]]*/y;
const BRACKET_OR_STRING = /"(?:[^"\\]|\\[^])*"?|([[{])|([\]}])/g;

/** Zero if the pattern does not match at `start`. */
function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}

function endOfBrackets(text: string, start: number): number {
  BRACKET_OR_STRING.lastIndex = start;
  for (let depth = 0, match; (match = BRACKET_OR_STRING.exec(text));) {
    if (match[1]) depth++;
    if (match[2] && --depth === 0) return BRACKET_OR_STRING.lastIndex;
  }
  return text.length;
}

/** Finds the values of secret names in query strings, forms, commands, headers and JSON text. */
export function findNamedValues(text: string, isSecret: IsSecret): Range[] {
  const ranges: Range[] = [];
  if (!NEAR_A_NAME.test(text)) return ranges;
  NAME.lastIndex = 0;
  for (let match; (match = NAME.exec(text));) {
    const [, flag, parameter, header, quotedKey, bareKey] = match;
    const name = flag ?? parameter ?? header ?? quotedKey ?? bareKey;
    if (!isSecret(name, parameter ? IN_QUERY : UNLESS_NUMBER)) continue;
    const start = NAME.lastIndex;
    const unquoted = flag
      ? FLAG_VALUE
      : parameter
        ? QUERY_VALUE
        : header
          ? HEADER_VALUE
          : JSON_VALUE;
    const end =
      quotedKey && '[{'.includes(text[start])
        ? endOfBrackets(text, start)
        : endOf(QUOTED, text, start) || endOf(unquoted, text, start);
    const value = text.slice(start, end);
    const quote = /^(\\?["'])[^]*\1$/.exec(value)?.[1].length ?? 0;
    const isCount = /^\d+$/.test(value) && isSecret(name, UNLESS_NUMBER) && !isSecret(name, ALWAYS);
    const isLiteral = quotedKey && /^(true|false|null)$/.test(value);
    if (!isCount && !isLiteral) ranges.push([start + quote, end - quote]);
    NAME.lastIndex = end;
  }
  return ranges;
}
