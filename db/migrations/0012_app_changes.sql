CREATE TABLE "app_changes" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"app" integer NOT NULL
);
--> statement-breakpoint
CREATE FUNCTION "note_app_change"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
	INSERT INTO "app_changes" ("app") VALUES (OLD."id");
	RETURN NULL;
END
$$;--> statement-breakpoint
CREATE TRIGGER "apps_changed" AFTER DELETE OR UPDATE OF "timezone", "retention_days" ON "apps" FOR EACH ROW EXECUTE FUNCTION "note_app_change"();
