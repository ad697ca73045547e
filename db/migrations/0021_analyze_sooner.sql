-- Until the statistics know an app, Postgres takes all of its indexes for equally good. By default that lasts until a tenth of the table has changed.
ALTER TABLE "events" SET (autovacuum_analyze_scale_factor = 0.002, autovacuum_analyze_threshold = 2000);--> statement-breakpoint
ALTER TABLE "devices" SET (autovacuum_analyze_scale_factor = 0.002, autovacuum_analyze_threshold = 500);--> statement-breakpoint
ALTER TABLE "label_sets" SET (autovacuum_analyze_scale_factor = 0.002, autovacuum_analyze_threshold = 500);
