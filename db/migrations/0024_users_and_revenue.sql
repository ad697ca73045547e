ALTER TABLE "saved_views" ADD COLUMN "page" text DEFAULT 'explore' NOT NULL;--> statement-breakpoint
ALTER TABLE "saved_views" DROP CONSTRAINT "saved_views_app_id_name_pk";--> statement-breakpoint
ALTER TABLE "experiments" ALTER COLUMN "kind" DROP NOT NULL;--> statement-breakpoint
ALTER TABLE "saved_views" ADD CONSTRAINT "saved_views_app_id_page_name_pk" PRIMARY KEY("app_id","page","name");--> statement-breakpoint
ALTER TABLE "apps" ADD COLUMN "currency" text;--> statement-breakpoint
ALTER TABLE "apps" ADD COLUMN "rates" json DEFAULT '{}'::json NOT NULL;--> statement-breakpoint
ALTER TABLE "experiments" ADD COLUMN "weights" integer[];--> statement-breakpoint
ALTER TABLE "experiments" ADD COLUMN "days" integer;--> statement-breakpoint
ALTER TABLE "event_queue" ADD COLUMN "erased_user" text;
