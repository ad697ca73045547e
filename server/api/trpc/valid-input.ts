import type { AnyTRPCProcedure, AnyTRPCRouter } from '@trpc/server';
import type { z } from 'zod';

/** The input as a procedure's resolver gets it. Middleware is given only the part that was parsed before it. */
export function validInput(router: AnyTRPCRouter, path: string, raw: unknown): object {
  const procedures = router._def.procedures as Record<string, AnyTRPCProcedure | undefined>;
  const schemas = (procedures[path]?._def.inputs ?? []) as z.ZodType<object>[];
  return schemas.reduce((input, schema) => ({ ...input, ...schema.parse(raw) }), {});
}
