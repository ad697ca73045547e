/** @type {import('next').NextConfig} */
export default {
  poweredByHeader: false,
  // A server that only takes events need not hold every page in memory.
  experimental: { preloadEntriesOnStart: false },
  redirects: () => [{ source: '/favicon.ico', destination: '/icon.svg', permanent: true }],
  turbopack: { root: import.meta.dirname },
};
