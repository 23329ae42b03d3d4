/** Matches wherever `KEY_OR_HASH` does. It stops at rare characters only, so it is far quicker. */
export const KEY_HINT =
  /[-_$BCI9k0](?<=gh._|hub_|npm_|k_\w{3,4}_|sec_|gl\w+-|x...-|sk-|key-|X-|--|\$|\.slack|A.?I|A[BC]|ya29|3489|\/\/0)/;

/** Lengths are left open, since vendors change them. */
export const KEY_OR_HASH = new RegExp(
  // A vowel before a prefix makes it part of a word: `task-`, `disk_test_`, `piglet-`.
  '(?<![aeiou](?<!%..))(?:' +
    // GitHub, npm, AWS and the older keys of OpenAI
    '(?:gh[pousr]_|npm_|(?<![A-Z](?<!%..))A(?:[KSB]I|CC)A|ABSK|sk-)(?=[^\\W_]{16})|github_pat_|bedrock-api-key-|' +
    // GitLab
    'gl(?:pat|oas|dt|rtr?|cbt|ptt|ft|imt|agent|wt|soat|ffct)-|GR1348941|' +
    // Stripe
    '[sr]k_(?:live|test|org)_|whsec_|' +
    // OpenAI and Anthropic
    'sk-(?:proj|svcacct|admin|None|ant)-|' +
    // Slack
    '(?:xoxe\\.)?x(?:ox.|app|wfp)-|(?<=hooks\\.slack(?:-gov)?\\.com/)|' +
    // Google
    'AIza|ya29\\.|1//0|GOCSPX-|' +
    // argon2. A full stop after any of these is not part of it.
    '\\$argon2[\\w$=,]{1,64})[\\w$.+/=%-]{15,}[\\w+/=-]|' +
    // bcrypt and PEM
    '\\$2\\w?\\$\\d\\d\\$[\\w./]{22,53}|' +
    '-----BEGIN [A-Z ]{0,40}PRIVATE KEY[^]*?(?:-----END [A-Z ]{0,40}-----|$)',
  'g',
);

/** What a key has, and words such as `sk-admin-settings-page-title` have not. */
export const GENERATED = /[A-Z$]|[^\W_]{16}/;
