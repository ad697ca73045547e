CREATE TABLE "journals" (
	"app_id" integer NOT NULL,
	"list" text NOT NULL,
	"entries" jsonb NOT NULL,
	CONSTRAINT "journals_app_id_list_pk" PRIMARY KEY("app_id","list")
);
--> statement-breakpoint
CREATE TABLE "tap_maps" (
	"app_id" integer NOT NULL,
	"kind" text NOT NULL,
	"family" text NOT NULL,
	"regions" jsonb NOT NULL,
	CONSTRAINT "tap_maps_app_id_kind_family_pk" PRIMARY KEY("app_id","kind","family")
);
--> statement-breakpoint
ALTER TABLE "journals" ADD CONSTRAINT "journals_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tap_maps" ADD CONSTRAINT "tap_maps_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;