ALTER TABLE "weekly_mails" ADD COLUMN "subscribed" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "experiments" ADD COLUMN "require_signatures" boolean;--> statement-breakpoint
ALTER TABLE "experiments" ADD COLUMN "kept_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "experiments" ADD COLUMN "results" json;--> statement-breakpoint
ALTER TABLE "fold_queue" ADD COLUMN "simulated" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "usage" ADD COLUMN "simulated" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
-- A sample app was filled in the month that it was made, with between 100,000 and 112,000 events. Any others were sent to it.
UPDATE "usage" SET "simulated" = least("events", 112000) FROM "apps"
WHERE "apps"."id" = "app_id" AND "apps"."simulated" AND "month" = to_char("apps"."created_at" AT TIME ZONE 'UTC', 'YYYY-MM');--> statement-breakpoint
-- A deleted one is known only by that size, and by the audit log's entry of that month.
UPDATE "usage" SET "simulated" = "events"
WHERE "events" BETWEEN 100000 AND 112000 AND NOT EXISTS (SELECT FROM "apps" WHERE "id" = "app_id")
	AND EXISTS (
		SELECT FROM "audit_entries" WHERE "audit_entries"."team_id" = "usage"."team_id" AND "action" = 'Create a sample app'
			AND to_char("created_at" AT TIME ZONE 'UTC', 'YYYY-MM') = "month"
	);
