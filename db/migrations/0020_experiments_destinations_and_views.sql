CREATE TABLE "saved_views" (
	"app_id" integer NOT NULL,
	"name" text NOT NULL,
	"query" text NOT NULL,
	CONSTRAINT "saved_views_app_id_name_pk" PRIMARY KEY("app_id","name")
);
--> statement-breakpoint
CREATE TABLE "tap_map_images" (
	"app_id" integer NOT NULL,
	"kind" text NOT NULL,
	"family" text NOT NULL,
	"type" text NOT NULL,
	"base64" text NOT NULL,
	CONSTRAINT "tap_map_images_app_id_kind_family_pk" PRIMARY KEY("app_id","kind","family")
);
--> statement-breakpoint
CREATE TABLE "weekly_mails" (
	"app_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"token" text NOT NULL,
	"due_at" timestamp with time zone NOT NULL,
	CONSTRAINT "weekly_mails_app_id_user_id_pk" PRIMARY KEY("app_id","user_id"),
	CONSTRAINT "weekly_mails_token_unique" UNIQUE("token")
);
--> statement-breakpoint
CREATE TABLE "experiments" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"app_id" integer NOT NULL,
	"name" text NOT NULL,
	"kind" text NOT NULL,
	"arms" text[] NOT NULL,
	"goal" text,
	"started_at" timestamp with time zone NOT NULL,
	"stopped_at" timestamp with time zone,
	"shipped" text
);
--> statement-breakpoint
ALTER TABLE "apps" ADD COLUMN "record_destinations" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "destination" text;--> statement-breakpoint
ALTER TABLE "saved_views" ADD CONSTRAINT "saved_views_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tap_map_images" ADD CONSTRAINT "tap_map_images_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "weekly_mails" ADD CONSTRAINT "weekly_mails_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "weekly_mails" ADD CONSTRAINT "weekly_mails_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "experiments" ADD CONSTRAINT "experiments_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "weekly_mails_due_at_index" ON "weekly_mails" USING btree ("due_at");--> statement-breakpoint
CREATE INDEX "weekly_mails_user_id_index" ON "weekly_mails" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "experiments_app_id_index" ON "experiments" USING btree ("app_id");--> statement-breakpoint
CREATE UNIQUE INDEX "experiments_in_force" ON "experiments" USING btree ("app_id","name") WHERE "experiments"."stopped_at" is null or "experiments"."shipped" is not null;