import { parseJson } from './attempt';
import type { Options, SignedLink } from './types';

const TIMEOUT_MS = 15_000;

export interface Answer {
  /** 0 if there was no answer. */
  status: number;
  headers?: Headers;
  /** Any field may be missing: a proxy or a captive portal may have answered instead. */
  body: {
    accepted?: number;
    duplicates?: number;
    rejected?: { index: number; code: string; message: string }[];
    links?: SignedLink[];
    shipped?: unknown;
    error?: { code?: string; message?: string; field?: string };
  };
}

export async function request(
  { url, sdkKey }: Options,
  path: string,
  headers?: Record<string, string>,
  body?: string,
): Promise<Answer> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(`${url.trim().replace(/\/+$/, '')}/api/v1/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { ...headers, authorization: `Bearer ${sdkKey.trim()}` },
      body,
      signal: controller.signal,
    });
    return {
      status: response.status,
      headers: response.headers,
      body: parseJson(await response.text()) ?? {},
    };
  } catch (error) {
    return { status: 0, body: { error: { message: `No answer from ${url}: ${String(error)}` } } };
  } finally {
    clearTimeout(timer);
  }
}
