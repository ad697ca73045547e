CREATE TABLE "activities" (
	"app_id" integer NOT NULL,
	"device" integer NOT NULL,
	"activity_id" text NOT NULL,
	"at" timestamp with time zone NOT NULL,
	"event_id" uuid NOT NULL,
	"kind" text NOT NULL,
	"state" text NOT NULL,
	"reference" text,
	"reference_at" timestamp with time zone,
	"reference_event_id" uuid,
	"started_at" timestamp with time zone,
	"ended" boolean NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "activities_app_id_activity_id_device_pk" PRIMARY KEY("app_id","activity_id","device")
);
--> statement-breakpoint
CREATE TABLE "reference_requests" (
	"app_id" integer NOT NULL,
	"idempotency_key" text NOT NULL,
	"request_hash" text NOT NULL,
	"push_ids" uuid[] NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "reference_requests_app_id_idempotency_key_pk" PRIMARY KEY("app_id","idempotency_key")
);
--> statement-breakpoint
ALTER TABLE "apns_keys" ADD COLUMN "environment" text DEFAULT 'both' NOT NULL;--> statement-breakpoint
ALTER TABLE "apns_keys" DROP CONSTRAINT "apns_keys_pkey";--> statement-breakpoint
ALTER TABLE "apns_keys" ADD CONSTRAINT "apns_keys_app_id_environment_pk" PRIMARY KEY("app_id","environment");--> statement-breakpoint
ALTER TABLE "pushes" ADD COLUMN "reference" text;--> statement-breakpoint
ALTER TABLE "pushes" ADD COLUMN "waits_until" timestamp with time zone;--> statement-breakpoint
CREATE INDEX "activities_by_device" ON "activities" USING btree ("app_id","device");--> statement-breakpoint
CREATE INDEX "activities_by_reference" ON "activities" USING btree ("app_id","reference") WHERE "activities"."reference" is not null;--> statement-breakpoint
CREATE INDEX "reference_requests_by_time" ON "reference_requests" USING btree ("app_id","created_at");--> statement-breakpoint
CREATE INDEX "pushes_waiting" ON "pushes" USING btree ("app_id","waits_until") WHERE "pushes"."waits_until" is not null and "pushes"."finished_at" is null;--> statement-breakpoint
CREATE INDEX "pushes_ends" ON "pushes" USING btree ("app_id","target") WHERE "pushes"."event" = 'end';--> statement-breakpoint
CREATE INDEX "pushes_by_reference" ON "pushes" USING btree ("app_id","reference") WHERE "pushes"."reference" is not null;