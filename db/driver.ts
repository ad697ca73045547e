import postgres, { type Options, type Sql } from 'postgres';
import { driverTls, isTlsKeyword } from './address/tls';

export type DriverOptions = Options<Record<string, never>>;

const CONNECT_SECONDS = 5;

/** Every connection starts here. Takes a URL from `resolveAddress` or `tuneUrl`. */
export function openDriver(url: string, options: DriverOptions): Sql {
  const [address, entries] = splitUrl(url);
  const query = new URLSearchParams(entries.filter(([name]) => !isTlsKeyword(name)));
  return postgres(`${address}?${query.toString()}`, {
    ssl: driverTls(Object.fromEntries(entries)),
    connect_timeout: Number(query.get('connect_timeout')) || CONNECT_SECONDS,
    // That takes a second connection midway, which a small pooler may not have. So an array of enums is read as text.
    fetch_types: false,
    onnotice: () => undefined,
    connection: { application_name: 'tessera' },
    ...options,
  });
}

/** Not by way of `URL`, which refuses a list of hosts. */
export function splitUrl(url: string): [address: string, parameters: [string, string][]] {
  const [address = '', ...query] = url.split('?');
  return [address, [...new URLSearchParams(query.join('?'))]];
}
