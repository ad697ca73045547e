CREATE TABLE "apns_keys" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"team_id" text NOT NULL,
	"key_id" text NOT NULL,
	"bundle_id" text NOT NULL,
	"sealed_key" text NOT NULL,
	"refusals" jsonb DEFAULT '{}'::jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "push_tokens" (
	"app_id" integer NOT NULL,
	"target" text NOT NULL,
	"device" integer NOT NULL,
	"kind" text NOT NULL,
	"token" text,
	"environment" text NOT NULL,
	"at" timestamp with time zone NOT NULL,
	"event_id" uuid NOT NULL,
	"received_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "push_tokens_app_id_target_pk" PRIMARY KEY("app_id","target")
);
--> statement-breakpoint
CREATE TABLE "pushes" (
	"app_id" integer NOT NULL,
	"id" uuid NOT NULL,
	"target" text NOT NULL,
	"device" integer,
	"debug" boolean NOT NULL,
	"kind" text,
	"event" text NOT NULL,
	"status" text NOT NULL,
	"reason" text,
	"payload" text,
	"priority" smallint,
	"attempts" smallint DEFAULT 0 NOT NULL,
	"sending" boolean DEFAULT false NOT NULL,
	"due_at" timestamp with time zone,
	"finished_at" timestamp with time zone,
	"idempotency_key" text,
	"request_hash" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "pushes_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
ALTER TABLE "apns_keys" ADD CONSTRAINT "apns_keys_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "push_tokens_app_id_device_index" ON "push_tokens" USING btree ("app_id","device");--> statement-breakpoint
CREATE INDEX "pushes_by_target" ON "pushes" USING btree ("app_id","target","status","created_at");--> statement-breakpoint
CREATE INDEX "pushes_by_time" ON "pushes" USING btree ("app_id","created_at");--> statement-breakpoint
CREATE INDEX "pushes_due" ON "pushes" USING btree ("due_at") WHERE "pushes"."status" = 'queued';--> statement-breakpoint
CREATE UNIQUE INDEX "pushes_by_idempotency_key" ON "pushes" USING btree ("app_id","idempotency_key") WHERE "pushes"."idempotency_key" is not null;--> statement-breakpoint
CREATE INDEX "events_activity_taps" ON "events" USING btree ("app_id","at") WHERE "events"."type" = 'tap' and "events"."activity_id" is not null;