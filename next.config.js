/** @type {import('next').NextConfig} */
export default {
  poweredByHeader: false,
  // A server that only takes events need not hold every page in memory.
  experimental: { preloadEntriesOnStart: false },
  turbopack: { root: import.meta.dirname },
};
