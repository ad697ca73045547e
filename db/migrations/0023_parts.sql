CREATE TABLE "event_ids" (
	"app_id" integer NOT NULL,
	"id" uuid NOT NULL,
	CONSTRAINT "event_ids_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
CREATE TABLE "event_queue" (
	"app_id" integer NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"size" integer NOT NULL,
	"simulated" integer DEFAULT 0 NOT NULL,
	"events" text,
	"erased_device" text,
	CONSTRAINT "event_queue_app_id_created_at_id_pk" PRIMARY KEY("app_id","created_at","id")
);
--> statement-breakpoint
CREATE TABLE "parts" (
	"app_id" integer NOT NULL,
	"id" uuid NOT NULL,
	"table_name" text NOT NULL,
	"type" text,
	"rows" integer NOT NULL,
	"columns" integer NOT NULL,
	"retractions" integer NOT NULL,
	"bytes" integer NOT NULL,
	"weight" bigint NOT NULL,
	"first" bigint,
	"last" bigint,
	"first_id" uuid,
	"last_id" uuid,
	"epoch" bigint NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "parts_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
CREATE TABLE "storage_states" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"timezone" text NOT NULL,
	"epoch" bigint NOT NULL,
	"derived_epoch" bigint DEFAULT 0 NOT NULL,
	"underived" bigint DEFAULT 0 NOT NULL,
	"rebuild" boolean DEFAULT false NOT NULL,
	"devices" integer DEFAULT 0 NOT NULL,
	"real_devices" integer DEFAULT 0 NOT NULL,
	"horizon" json,
	"ids_before" bigint DEFAULT 0 NOT NULL,
	"removals" json DEFAULT '[]'::json NOT NULL,
	"tidy_at" bigint DEFAULT 0 NOT NULL,
	"conversion" json,
	"changed_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
-- Parts are compressed already and are read in pieces, and the queue lives for a moment.
ALTER TABLE "parts" ALTER COLUMN "data" SET STORAGE EXTERNAL;--> statement-breakpoint
ALTER TABLE "event_queue" ALTER COLUMN "events" SET STORAGE EXTERNAL;--> statement-breakpoint
-- Under new names, the old tables are out of reach of a server of an earlier release. Workers convert and empty them.
ALTER TABLE "fold_states" RENAME TO "old_fold_states";--> statement-breakpoint
ALTER TABLE "devices" RENAME TO "old_devices";--> statement-breakpoint
ALTER TABLE "label_sets" RENAME TO "old_label_sets";--> statement-breakpoint
ALTER TABLE "export_epochs" RENAME TO "old_export_epochs";--> statement-breakpoint
ALTER TABLE "events" RENAME TO "old_events";--> statement-breakpoint
ALTER TABLE "fold_queue" RENAME TO "old_fold_queue";--> statement-breakpoint
ALTER TABLE "segments" RENAME TO "old_segments";--> statement-breakpoint
-- These hold nothing that the events do not.
DROP TABLE "counters";--> statement-breakpoint
DROP TABLE "histories";--> statement-breakpoint
DROP TABLE "goal_credits";--> statement-breakpoint
INSERT INTO "storage_states" ("app_id", "timezone", "epoch", "horizon", "conversion")
SELECT "app_id", "timezone", 0, "horizon", '{"done": 0, "total": 0}' FROM "old_fold_states";--> statement-breakpoint
DELETE FROM "flood_checks";--> statement-breakpoint
ALTER TABLE "flood_checks" DROP COLUMN "recent_from", DROP COLUMN "next_recent_from", DROP COLUMN "moved_at",
	ALTER COLUMN "checked" SET DATA TYPE bigint, ADD COLUMN "since" bigint NOT NULL;--> statement-breakpoint
-- Pushes name a device by its id from now on. Those of a device that was waiting to be erased go here.
ALTER TABLE "push_tokens" RENAME COLUMN "device" TO "number";--> statement-breakpoint
ALTER TABLE "activities" RENAME COLUMN "device" TO "number";--> statement-breakpoint
ALTER TABLE "pushes" RENAME COLUMN "device" TO "number";--> statement-breakpoint
ALTER TABLE "push_tokens" ADD COLUMN "device" text, ADD COLUMN "debug" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "activities" ADD COLUMN "device" text, ADD COLUMN "debug" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "pushes" ADD COLUMN "device" text;--> statement-breakpoint
UPDATE "push_tokens" AS t SET "device" = d."external_id", "debug" = d."debug"
FROM "old_devices" AS d WHERE d."app_id" = t."app_id" AND d."number" = t."number";--> statement-breakpoint
UPDATE "activities" AS a SET "device" = d."external_id", "debug" = d."debug"
FROM "old_devices" AS d WHERE d."app_id" = a."app_id" AND d."number" = a."number";--> statement-breakpoint
DELETE FROM "pushes" AS p USING "old_devices" AS d
WHERE d."app_id" = p."app_id" AND d."number" = p."number" AND d."external_id" IS NULL;--> statement-breakpoint
-- A finished update is found by its activity alone, which spares rewriting most of the table.
UPDATE "pushes" AS p SET "device" = d."external_id", "target" = CASE WHEN p."target" LIKE 'start %'
	THEN 'start ' || length(d."external_id")::text || ':' || d."external_id" || ' ' || p."kind" ELSE p."target" END
FROM "old_devices" AS d WHERE d."app_id" = p."app_id" AND d."number" = p."number"
	AND (p."event" <> 'update' OR p."finished_at" IS NULL OR p."reference" IS NOT NULL);--> statement-breakpoint
-- An id that has been both a debug and a real device is the one that reported last.
DELETE FROM "push_tokens" AS t WHERE "device" IS NULL OR "target" LIKE 'start %' AND EXISTS (
	SELECT FROM "push_tokens" AS later WHERE later."app_id" = t."app_id" AND later."device" = t."device" AND later."kind" = t."kind"
		AND later."target" LIKE 'start %' AND (later."at", later."number") > (t."at", t."number")
);--> statement-breakpoint
DELETE FROM "activities" AS a WHERE "device" IS NULL OR EXISTS (
	SELECT FROM "activities" AS later WHERE later."app_id" = a."app_id" AND later."activity_id" = a."activity_id"
		AND later."device" = a."device" AND (later."at", later."number") > (a."at", a."number")
);--> statement-breakpoint
UPDATE "push_tokens" SET "target" = 'start ' || length("device")::text || ':' || "device" || ' ' || "kind" WHERE "target" LIKE 'start %';--> statement-breakpoint
-- Whether an activity with a token has ended was also read from its events, which release 0.1.0 alone had.
INSERT INTO "activities" ("app_id", "number", "device", "debug", "activity_id", "at", "event_id", "kind", "state", "ended")
SELECT t."app_id", t."number", t."device", t."debug", substr(t."target", 10), t."at", t."event_id", t."kind", 'ended', true
FROM "push_tokens" AS t
WHERE t."target" LIKE 'activity %' AND NOT EXISTS (
	SELECT FROM "activities" AS a WHERE a."app_id" = t."app_id" AND a."activity_id" = substr(t."target", 10) AND a."device" = t."device"
) AND EXISTS (
	SELECT FROM "old_events" AS e JOIN "old_label_sets" AS s ON s."app_id" = e."app_id" AND s."number" = e."labels"
	WHERE e."app_id" = t."app_id" AND e."device" = t."number" AND e."activity_id" = substr(t."target", 10)
		AND s."labels" ->> 'state' IN ('ended', 'dismissed')
);--> statement-breakpoint
ALTER TABLE "activities" DROP CONSTRAINT "activities_app_id_activity_id_device_pk";--> statement-breakpoint
ALTER TABLE "push_tokens" DROP COLUMN "number", ALTER COLUMN "device" SET NOT NULL;--> statement-breakpoint
ALTER TABLE "activities" DROP COLUMN "number", ALTER COLUMN "device" SET NOT NULL;--> statement-breakpoint
ALTER TABLE "pushes" DROP COLUMN "number";--> statement-breakpoint
ALTER TABLE "activities" ADD CONSTRAINT "activities_app_id_activity_id_device_pk" PRIMARY KEY("app_id","activity_id","device");--> statement-breakpoint
CREATE INDEX "activities_by_device" ON "activities" USING btree ("app_id","device");--> statement-breakpoint
CREATE INDEX "push_tokens_app_id_device_index" ON "push_tokens" USING btree ("app_id","device");
