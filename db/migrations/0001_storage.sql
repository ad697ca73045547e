-- These values are dense already or live for a moment, so compressing them only costs time.
ALTER TABLE "segments" ALTER COLUMN "cells" SET STORAGE EXTERNAL, ALTER COLUMN "devices" SET STORAGE EXTERNAL;
--> statement-breakpoint
ALTER TABLE "fold_queue" ALTER COLUMN "events" SET STORAGE EXTERNAL;
--> statement-breakpoint
-- Room to rewrite a history within its page, which spares the index.
ALTER TABLE "histories" SET (fillfactor = 80);
