ALTER TABLE "fold_states" ADD COLUMN "horizon" json;--> statement-breakpoint
ALTER TABLE "fold_states" ADD COLUMN "sweep" json;--> statement-breakpoint
ALTER TABLE "fold_states" ADD COLUMN "closed_grains" json;