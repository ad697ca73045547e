ALTER TABLE "events" ADD COLUMN "count" smallint;--> statement-breakpoint
ALTER TABLE "histories" SET (autovacuum_vacuum_scale_factor = 0.05);--> statement-breakpoint
ALTER TABLE "segments" SET (autovacuum_vacuum_scale_factor = 0.05, toast.autovacuum_vacuum_scale_factor = 0.05);
