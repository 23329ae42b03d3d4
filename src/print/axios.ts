import type { UserValue } from '../reflect/reflection';
import type { Entry } from './shape';

/** An axios response is a plain object, known here by the config that it carries. */
export function isAxiosResponse(object: UserValue): boolean {
  return object.statusText !== undefined && Array.isArray(object.config?.transformRequest);
}

/** axios keeps the request's headers, body and socket on what it returns. These facts will do. */
export function axiosEntries(config: UserValue, response: UserValue): Entry[] {
  const { method, baseURL, url = '' } = config ?? {};
  const isRelative = baseURL && !/^(\w+:)?\/\//.test(url);
  return [
    ['method', method?.toUpperCase()],
    ['url', isRelative ? `${baseURL.replace(/\/$/, '')}/${url.replace(/^\//, '')}` : url],
    ['status', response?.status],
    ['data', response?.data],
  ];
}
