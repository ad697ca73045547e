CREATE TYPE "public"."event_type" AS ENUM('tap', 'action', 'snapshot', 'activity', 'open', 'refresh', 'goal');--> statement-breakpoint
CREATE TYPE "public"."role" AS ENUM('owner', 'admin', 'viewer');--> statement-breakpoint
CREATE TABLE "apps" (
	"id" integer PRIMARY KEY NOT NULL,
	"team_id" uuid NOT NULL,
	"name" text NOT NULL,
	"timezone" text NOT NULL,
	"retention_days" integer DEFAULT 400 NOT NULL,
	"require_signatures" boolean DEFAULT false NOT NULL,
	"simulated" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "counters" (
	"app_id" integer NOT NULL,
	"name" text NOT NULL,
	"used" integer NOT NULL,
	CONSTRAINT "counters_app_id_name_pk" PRIMARY KEY("app_id","name")
);
--> statement-breakpoint
CREATE TABLE "devices" (
	"app_id" integer NOT NULL,
	"number" integer NOT NULL,
	"debug" boolean NOT NULL,
	"external_id" text,
	CONSTRAINT "devices_app_id_number_pk" PRIMARY KEY("app_id","number")
);
--> statement-breakpoint
CREATE TABLE "events" (
	"app_id" integer NOT NULL,
	"device" integer NOT NULL,
	"at" timestamp with time zone NOT NULL,
	"id" uuid NOT NULL,
	"type" "event_type" NOT NULL,
	"labels" integer NOT NULL,
	"device_labels" integer NOT NULL,
	"activity_id" text,
	"widget_id" text,
	"value" double precision,
	CONSTRAINT "events_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
CREATE TABLE "label_sets" (
	"app_id" integer NOT NULL,
	"number" integer NOT NULL,
	"hash" uuid NOT NULL,
	"labels" jsonb NOT NULL,
	CONSTRAINT "label_sets_app_id_number_pk" PRIMARY KEY("app_id","number")
);
--> statement-breakpoint
CREATE TABLE "api_keys" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"team_id" uuid NOT NULL,
	"name" text NOT NULL,
	"hash" text NOT NULL,
	"hint" text NOT NULL,
	"scopes" text[],
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "api_keys_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "sdk_keys" (
	"key" text PRIMARY KEY NOT NULL,
	"app_id" integer NOT NULL,
	"expires_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "links" (
	"app_id" integer NOT NULL,
	"id" text NOT NULL,
	"name" text,
	"destination" text NOT NULL,
	"labels" jsonb NOT NULL,
	"fingerprint" text NOT NULL,
	"revoked_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "links_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
CREATE TABLE "signing_keys" (
	"app_id" integer NOT NULL,
	"id" text NOT NULL,
	"sealed_secret" text NOT NULL,
	"revoked_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "signing_keys_app_id_id_pk" PRIMARY KEY("app_id","id")
);
--> statement-breakpoint
CREATE TABLE "fold_queue" (
	"app_id" integer NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"size" integer NOT NULL,
	"events" json,
	"erased_device" integer,
	CONSTRAINT "fold_queue_app_id_created_at_id_pk" PRIMARY KEY("app_id","created_at","id")
);
--> statement-breakpoint
CREATE TABLE "fold_states" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"generation" integer DEFAULT 0 NOT NULL,
	"timezone" text NOT NULL,
	"layout" integer NOT NULL,
	"rebuild" json,
	"erased" "bytea",
	"folded_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "histories" (
	"app_id" integer NOT NULL,
	"device" integer NOT NULL,
	"subject" text NOT NULL,
	"marks" json NOT NULL,
	CONSTRAINT "histories_app_id_device_subject_pk" PRIMARY KEY("app_id","device","subject")
);
--> statement-breakpoint
CREATE TABLE "segments" (
	"app_id" integer NOT NULL,
	"generation" integer NOT NULL,
	"debug" boolean NOT NULL,
	"grain" smallint NOT NULL,
	"day" integer NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"cells" "bytea" NOT NULL,
	"devices" "bytea",
	CONSTRAINT "segments_pk" PRIMARY KEY("app_id","generation","debug","grain","day","id")
);
--> statement-breakpoint
CREATE TABLE "memberships" (
	"team_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"role" "role" NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "memberships_team_id_user_id_pk" PRIMARY KEY("team_id","user_id")
);
--> statement-breakpoint
CREATE TABLE "sessions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"user_id" uuid NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "teams" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "users" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"email" text NOT NULL,
	"password_hash" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "users_email_unique" UNIQUE("email")
);
--> statement-breakpoint
ALTER TABLE "apps" ADD CONSTRAINT "apps_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "public"."teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "public"."teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sdk_keys" ADD CONSTRAINT "sdk_keys_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "signing_keys" ADD CONSTRAINT "signing_keys_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "public"."teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "apps_team_id_index" ON "apps" USING btree ("team_id");--> statement-breakpoint
CREATE UNIQUE INDEX "devices_by_external_id" ON "devices" USING btree ("app_id","external_id","debug");--> statement-breakpoint
CREATE INDEX "devices_unusual" ON "devices" USING btree ("app_id","number") WHERE "devices"."debug" or "devices"."external_id" is null;--> statement-breakpoint
CREATE INDEX "events_by_time" ON "events" USING btree ("app_id","at");--> statement-breakpoint
CREATE INDEX "events_by_device" ON "events" USING btree ("app_id","device");--> statement-breakpoint
CREATE UNIQUE INDEX "label_sets_by_hash" ON "label_sets" USING btree ("app_id","hash");--> statement-breakpoint
CREATE INDEX "api_keys_team_id_index" ON "api_keys" USING btree ("team_id");--> statement-breakpoint
CREATE INDEX "sdk_keys_app_id_index" ON "sdk_keys" USING btree ("app_id");--> statement-breakpoint
CREATE UNIQUE INDEX "links_live_fingerprint" ON "links" USING btree ("app_id","fingerprint") WHERE "links"."revoked_at" is null;--> statement-breakpoint
CREATE INDEX "memberships_user_id_index" ON "memberships" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sessions_user_id_index" ON "sessions" USING btree ("user_id");