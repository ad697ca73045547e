/** Where to go after signing in: a path of this site, or else its front page. */
export function safePath(wanted: unknown): string {
  return typeof wanted === 'string' && /^\/(?!\/)[\w\-./?=&%~+,]*$/.test(wanted) ? wanted : '/';
}
