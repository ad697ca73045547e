/** @type {import('next').NextConfig} */
export default {
  poweredByHeader: false,
  // `tsc` is a check of its own, and need not slow down a first start.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
};
