export interface Token {
  text: string;
  /** Brackets around the token. A bracket has the depth of what surrounds it. */
  depth: number;
  end: number;
}

const GAP = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const TOKEN =
  /#?[\p{ID_Continue}$\u200c\u200d]+|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|\.\.\.|=>|\+\+|--|[^\\]/uy;
const TEMPLATE_PART = /.(?:[^`\\$]|\\[^]|\$(?!\{))*(?:`|\$\{)/y;
const REGULAR_EXPRESSION = /\/(?:[^/\\[]|\\.|\[(?:[^\]\\]|\\.)*\])+\/\w*/y;

const ENDS_A_VALUE = /[\p{ID_Continue}$"'`\])]$|^(\+\+|--)$|^\/./u;
const EXPECTS_A_VALUE =
  /^(return|typeof|instanceof|in|new|delete|void|throw|case|do|else|extends)$/;
const TAKES_A_CONDITION = /^(if|while|for|with)$/;
/** After these, only a full parser can tell a division from a regular expression. */
const AMBIGUOUS = /^(\}|of|yield|await|break|continue)$/;

/** Splits JavaScript source just far enough to match brackets. Throws rather than guess. */
export function* tokenize(source: string): Generator<Token, void> {
  const openers: string[] = [];
  let position = 0;
  /** The last token, or a stand-in that says whether it ended a value. */
  let previous = ';';
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = position;
    const match = pattern.exec(source);
    if (!match) throw new SyntaxError();
    position = pattern.lastIndex;
    return match[0];
  };
  const patternFor = (character: string): RegExp => {
    if (character === '`' || (character === '}' && openers.at(-1) === '${')) return TEMPLATE_PART;
    if (character !== '/') return TOKEN;
    if (AMBIGUOUS.test(previous)) throw new SyntaxError();
    const divides = ENDS_A_VALUE.test(previous) && !EXPECTS_A_VALUE.test(previous);
    return divides ? TOKEN : REGULAR_EXPRESSION;
  };

  for (take(GAP); position < source.length; take(GAP)) {
    const text = take(patternFor(source[position]));
    const closed = /^[)\]}]/.test(text) ? openers.pop() : undefined;
    yield { text, depth: openers.length, end: position };
    if (text.endsWith('${')) openers.push('${');
    else if (/^[([{]$/.test(text)) openers.push(previous);

    if (text === ')' && TAKES_A_CONDITION.test(closed!)) previous = ';';
    else if (text.endsWith('${')) previous = ';';
    // `await` keeps the `for` before it in view. After a dot, a keyword is only a name.
    else if (previous !== 'for' || text !== 'await') previous = previous === '.' ? '0' : text;
  }
}
