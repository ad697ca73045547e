const SITE = 'http://site.invalid';

/** Where to go after signing in: a path of this site, or else its front page. */
export function safePath(wanted: unknown): string {
  if (typeof wanted !== 'string' || !wanted.startsWith('/') || !URL.canParse(wanted, SITE)) return '/';
  // Read as a browser would, which takes `/\host` for another site, and makes `//host` of `/.//host`.
  const { origin, pathname, search, hash } = new URL(wanted, SITE);
  return origin === SITE && !pathname.startsWith('//') ? pathname + search + hash : '/';
}

/** The address of a page that leads on to `next`. */
export function withNext(path: string, next: string): string {
  return next === '/' ? path : `${path}?next=${encodeURIComponent(next)}`;
}
