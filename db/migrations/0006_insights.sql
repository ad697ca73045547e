CREATE TABLE "alert_channels" (
	"app_id" integer PRIMARY KEY NOT NULL,
	"mail" boolean NOT NULL,
	"sealed_webhook" text
);
--> statement-breakpoint
CREATE TABLE "alert_deliveries" (
	"alert_id" uuid NOT NULL,
	"recipient" text NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"due_at" timestamp with time zone DEFAULT now(),
	"problem" text,
	CONSTRAINT "alert_deliveries_alert_id_recipient_pk" PRIMARY KEY("alert_id","recipient")
);
--> statement-breakpoint
CREATE TABLE "alerts" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"app_id" integer NOT NULL,
	"key" text NOT NULL,
	"day" integer NOT NULL,
	"type" text NOT NULL,
	"kind" text,
	"message" text NOT NULL,
	CONSTRAINT "alerts_appId_key_unique" UNIQUE("app_id","key")
);
--> statement-breakpoint
CREATE TABLE "goal_credits" (
	"app_id" integer NOT NULL,
	"device" integer NOT NULL,
	"at" bigint NOT NULL,
	"goals" json NOT NULL,
	CONSTRAINT "goal_credits_app_id_device_at_pk" PRIMARY KEY("app_id","device","at")
);
--> statement-breakpoint
ALTER TABLE "alert_channels" ADD CONSTRAINT "alert_channels_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alert_deliveries" ADD CONSTRAINT "alert_deliveries_alert_id_alerts_id_fk" FOREIGN KEY ("alert_id") REFERENCES "public"."alerts"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alerts" ADD CONSTRAINT "alerts_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "alert_deliveries_due_at_index" ON "alert_deliveries" USING btree ("due_at");