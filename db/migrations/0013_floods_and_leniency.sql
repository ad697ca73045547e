CREATE TABLE "flood_checks" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"checked" integer NOT NULL,
	"recent_from" integer NOT NULL,
	"next_recent_from" integer NOT NULL,
	"moved_at" timestamp with time zone DEFAULT now() NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "alerts" ADD COLUMN "flood" jsonb;--> statement-breakpoint
ALTER TABLE "installation" ADD COLUMN "lenient" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "flood_checks" ADD CONSTRAINT "flood_checks_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
UPDATE "installation" SET "lenient" = true;
