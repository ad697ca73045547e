import { buildServer } from '../../scripts/prepare.js';

/** A test may read the bundles in `dist/`, which take a second to make. */
export default function setUp() {
  return buildServer();
}
