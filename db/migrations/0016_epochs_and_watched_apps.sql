CREATE TABLE "watched_apps" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"until" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "export_epochs" (
	"app_id" integer NOT NULL,
	"epoch" bigint NOT NULL,
	CONSTRAINT "export_epochs_app_id_epoch_pk" PRIMARY KEY("app_id","epoch")
);
--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "epoch" bigint;--> statement-breakpoint
ALTER TABLE "watched_apps" ADD CONSTRAINT "watched_apps_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "events_by_epoch" ON "events" USING btree ("app_id","epoch","at") WHERE "events"."epoch" is not null;