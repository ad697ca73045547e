import { customType, timestamp } from 'drizzle-orm/pg-core';

export const bytea = customType<{ data: Buffer }>({ dataType: () => 'bytea' });

export const createdAt = timestamp({ withTimezone: true }).notNull().defaultNow();
