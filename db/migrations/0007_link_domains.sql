CREATE TABLE "link_domains" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"app_id" integer NOT NULL,
	"host" text NOT NULL,
	"apple_app_ids" text[] NOT NULL,
	"android_package" text,
	"android_fingerprints" text[] NOT NULL,
	"fallback_url" text,
	"verified_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "link_domains_appId_host_unique" UNIQUE("app_id","host")
);
--> statement-breakpoint
ALTER TABLE "link_domains" ADD CONSTRAINT "link_domains_app_id_apps_id_fk" FOREIGN KEY ("app_id") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "link_domains_verified_host" ON "link_domains" USING btree ("host") WHERE verified_at is not null;