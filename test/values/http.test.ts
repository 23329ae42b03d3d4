import { request } from 'node:http';
import axios from 'axios';
import { printed, recorded } from '../support/capture';
import { withServer } from '../support/processes';

// No name or pattern gives these away, so only leaving headers and bodies out can hide them.
const headers = { 'x-custom': 'HEADER-SECRET', authorization: 'Bearer AUTH-SECRET' };
const body = { note: 'BODY-SECRET' };

function expectNoSecret(value: unknown) {
  for (const place of [value, { nested: [{ value }] }, new Error('outer', { cause: value })]) {
    expect(printed(place) + JSON.stringify(recorded(place))).not.toContain('SECRET');
  }
}

test('an axios failure', () =>
  withServer(
    (_request, response) => {
      response.writeHead(403, { 'content-type': 'application/json', 'x-reply': 'REPLY-SECRET' });
      response.end('{"reason":"no","token":"TOKEN-SECRET"}');
    },
    async (url) => {
      const error = await axios
        .post('/pay?api_key=QUERY-SECRET', body, { baseURL: url, headers, proxy: false })
        .catch((thrown) => thrown);
      expectNoSecret(error);
      expect(recorded(error)).toEqual({
        code: 'ERR_BAD_REQUEST',
        message: 'Request failed with status code 403',
        name: 'AxiosError',
        stack: expect.any(String),
        method: 'POST',
        url: `${url}/pay?api_key=[REDACTED]`,
        status: 403,
        data: { reason: 'no', token: '[REDACTED]' },
      });
    },
  ));

test('a successful axios response', () =>
  withServer(
    (_request, response) => response.end('fine'),
    async (url) => {
      const response = await axios.post(url, body, { headers, proxy: false });
      expectNoSecret(response);
      expect(recorded(response)).toEqual({ method: 'POST', url, status: 200, data: 'fine' });
    },
  ));

test('node:http requests, responses and sockets', async () => {
  const seen: any[] = [];
  await withServer(
    (incoming, response) => {
      response.setHeader('x-reply', 'REPLY-SECRET');
      seen.push(printed([incoming, response, incoming.socket]), incoming, response);
      incoming.pipe(response);
    },
    async (url) => {
      const outgoing = request(`${url}/login?token=QUERY-SECRET`, { method: 'POST', headers });
      const reply: any = await new Promise((resolve) =>
        outgoing.on('response', resolve).end(JSON.stringify(body)),
      );
      expect(seen[0]).toBe(
        '[[IncomingMessage POST /login?token=[REDACTED]], [ServerResponse 200], [Socket]]',
      );
      expect(printed([outgoing, reply])).toBe(
        '[[ClientRequest POST /login?token=[REDACTED]], [IncomingMessage 200]]',
      );
      [seen[1], seen[2], outgoing, reply].forEach(expectNoSecret);
      expect((await reply.toArray()).join('')).toBe(JSON.stringify(body));
    },
  );
});

test('an axios response with no statusText, as over HTTP/2, or with one transformRequest', () =>
  withServer(
    (_request, response) => response.end('fine'),
    async (url) => {
      const options = { headers, proxy: false as const };
      const transformRequest = (data: unknown) => JSON.stringify(data);
      const transformed = await axios.post(url, body, { ...options, transformRequest });
      const bare: any = await axios.post(url, body, options);
      delete bare.statusText;
      for (const response of [transformed, bare, { ...bare, statusText: undefined }]) {
        const expected = { method: 'POST', url, status: 200, data: 'fine' };
        expectNoSecret(response);
        expect([printed(response), recorded(response)]).toEqual([
          JSON.stringify(expected),
          expected,
        ]);
      }
    },
  ));
