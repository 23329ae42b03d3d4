import fc from 'fast-check';
import { printed, recorded } from '../support/capture';

const random = (length: number) => 'Zq7Zx2ZkZ9'.repeat(length).slice(0, length);
const each = (prefixes: string, rest: string) => prefixes.split(' ').map((start) => start + rest);

/** Appends the digit that Luhn's check asks for. */
function card(start: string, length = 16) {
  const digits = start.padEnd(length - 1, '1739');
  const doubled = [...digits].reverse().map((digit, index) => +digit * (index % 2 ? 1 : 2));
  const sum = [...doubled.join('')].reduce((total, digit) => total + +digit, 0);
  return digits + ((10 - (sum % 10)) % 10);
}
const grouped = (number: string, separator: string) => number.match(/.{1,4}/g)!.join(separator);
const VISA = card('4');
const AMEX = card('37', 15);

const KEYS = [
  ...each('ghp_ gho_ ghu_ ghs_ ghr_ npm_', random(36)),
  ...each('github_pat_', `${random(22)}_${random(59)}`),
  ...each('glpat- gloas- gldt- glrt- glrtr- glcbt- glptt- glft- glimt-', `Z-_${random(17)}`),
  ...each('glagent- glwt- glsoat- glffct-', random(20)),
  ...each('glpat-', `${random(27)}.01.${random(9)}`),
  ...each('sk_live_ sk_test_ rk_live_ rk_test_ sk_org_', random(24)),
  ...each('whsec_', `Z+/${random(40)}=`),
  ...each('AKIA ASIA ABIA ACCA', random(16).toUpperCase()),
  ...each('xoxb- xoxp- xoxa- xoxr- xoxs- xoxc- xoxe- xoxe.xoxp-', `12-345-${random(24)}`),
  ...each('ABSK bedrock-api-key- GR1348941 1//0', random(40)),
  ...each('xoxd- xapp-1- xwfp-', `Z%2F${random(40)}`),
  ...each('sk-', random(48)),
  ...each('sk-proj- sk-svcacct- sk-admin- sk-None-', `Z_-${random(150)}`),
  ...each('sk-ant-api03- sk-ant-admin01- sk-ant-oat01-', `Z-${random(93)}`),
  ...each('AIza ya29. ya29.c. GOCSPX-', `Z-${random(33)}`),
  ...each('$2$ $2a$ $2b$ $2y$', `12$./${random(50)}.`),
  ...each('$argon2id $argon2i $argon2d', `$v=19$m=65536,t=3,p=4$${random(22)}$Z+/${random(40)}`),
  ...each('ghp_ sk- sk-proj-', 'a'.repeat(40)),
];
const CARDS = [
  ...['4', '51', '55', '2221', '2720', '3528', '6011', '644', '65', '62'].map((s) => card(s)),
  ...[card('34', 15), AMEX, grouped(VISA, ' '), grouped(VISA, '-'), grouped(AMEX, ' ')],
  ...[' ', '-'].map((gap) => AMEX.replace(/(.{4})(.{6})/, `$1${gap}$2${gap}`)),
];

test.each([...KEYS, ...CARDS].map((secret) => [secret.slice(0, 14), secret]))(
  '%s... is hidden by its shape',
  (_, secret) => {
    for (const place of ['#', 'used #.', '(#, 2)', 'a\\n#', 'a%20#&b', 'https://#@host']) {
      const text = place.replace('#', () => secret);
      const expected = place.replace('#', '[REDACTED]');
      expect([printed(text), recorded([text])[0]]).toEqual([expected, expected]);
    }
    expect(printed({ [secret]: true })).toBe('{"[REDACTED]":true}');
    expect(printed(secret, { redact: false })).toBe(secret);
  },
);

test.each(['services/T01/B02', 'workflows/T01/A02/3', 'triggers/E01/2'])(
  'a Slack webhook under %s keeps only its host',
  (path) => {
    const host = ['hooks', 'slack', 'com/'].join('.');
    for (const start of [host, `https://${host}`])
      expect(printed(`${start}${path}/${random(24)}`)).toBe(`${start}[REDACTED]`);
  },
);

test('a card number is found among other numbers', () => {
  const spaced = grouped(VISA, ' ');
  expect(printed(`2026 ${spaced} 12/29,${AMEX},3`)).toBe('2026 [REDACTED] 12/29,[REDACTED],3');
});

test.each([
  'task-management-system-for-distributed-teams',
  `task-${random(30)}`,
  'sk-learn-Pipeline-tutorial-for-beginners',
  'sk-admin-dashboard-settings-page-2024',
  'disk_test_Configuration_for_the_cluster',
  'sk_test_helper_for_the_checkout',
  'npm_package_devDependencies_typescript_eslint',
  'global-Settings-for-the-whole-cluster',
  'piglet-Adventures-in-the-wood',
  'ASIAN_MARKETS_OPENING_HOURS',
  `pk_live_${random(24)}`,
  'https://hooks.slack.com/services/',
  'costs $2 or $20, says $argon2',
  '2026-12-20T15:43:06.000Z',
  '2026-12-20 15:43:06',
  card('1766'),
  card('9'),
  card('4', 15),
  card('37'),
  card('4', 18),
  `${VISA}00`,
  `10${VISA}`,
  VISA.slice(0, -1) + ((+VISA.slice(-1) + 1) % 10),
  `0.${VISA}`,
  `${VISA}.25`,
  `ab${VISA}`,
  `order_${VISA}`,
  `${grouped(VISA, '-')}-0001`,
  `${VISA.replace(/(.{8})(.{4})/, '$1-$2-')}-8b7a-1c2d3e4f5a6b`,
  `3f2b8c1e-9a4d-4e6f-${VISA.slice(0, 4)}-${VISA.slice(4)}`,
])('text that only resembles a secret is shown: %#', (text) => {
  expect(printed(text)).toBe(text);
});

test('UUIDs, digests and timestamps are shown', () => {
  const digest = fc.stringMatching(/^[\da-f]{40}$/);
  const time = fc.date({ noInvalidDate: true }).map((date) => date.toISOString());
  fc.assert(
    fc.property(fc.oneof(fc.uuid(), digest, time), (text) => printed(text) === text),
    { seed: 11, numRuns: 500 },
  );
});

test('no cut exposes part of a key or card number', () => {
  for (const secret of [...KEYS, ...CARDS, `sk-proj-${random(600)}`]) {
    for (let string = 3; string < secret.length + 3; string += 5)
      expect(printed(`a ${secret} ${'b '.repeat(200)}`, { limits: { string } })).toMatch(
        /^a \[REDACTED\][ .[]/,
      );
  }
});

test.each([
  ['psql --password p&w --host db', 'psql --password [REDACTED] --host db'],
  ['psql --password=p&w --host=db', 'psql --password=[REDACTED] --host=db'],
  ['cli --api-key  "a b" run', 'cli --api-key  "[REDACTED]" run'],
  ["cli -v --client-secret 'a b'", "cli -v --client-secret '[REDACTED]'"],
  ['--pwd x', '--pwd [REDACTED]'],
  ['cli --password --verbose', 'cli --password --verbose'],
  ['STRIPE_KEY=k CACHE_KEY=c', 'STRIPE_KEY=[REDACTED] CACHE_KEY=c'],
  ['/a?X-Amz-Date=1&X-Amz-Signature=f0', '/a?X-Amz-Date=1&X-Amz-Signature=[REDACTED]'],
  ['/a?X-Goog-Signature=f0&b=1', '/a?X-Goog-Signature=[REDACTED]&b=1'],
  ['/a?sv=1&sig=a%2Bb%3D&sp=r', '/a?sv=1&sig=[REDACTED]&sp=r'],
  ['/a?Signature=a~b&Expires=1', '/a?Signature=[REDACTED]&Expires=1'],
  ['/a?b=1&amp;sig=s', '/a?b=1&amp;sig=[REDACTED]'],
  ['{"signature":"add(a)"} --sig TERM', '{"signature":"add(a)"} --sig TERM'],
  ['Set-Cookie: a=1', 'Set-Cookie: [REDACTED]'],
  ['Proxy-Authorization: Digest a', 'Proxy-Authorization: [REDACTED]'],
  ['curl -H "X-Api-Key: k" -H "X-Id: 1"', 'curl -H "X-Api-Key: [REDACTED]" -H "X-Id: 1"'],
  ['reset-password: no such user', 'reset-password: no such user'],
])('by place: %s', (text, expected) => {
  expect([printed(text), recorded(text)]).toEqual([expected, expected]);
});
