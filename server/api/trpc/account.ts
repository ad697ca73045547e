import * as z from 'zod';
import { deleteAccount, previewAccountDeletion } from '@/server/accounts/teams/delete';
import { acceptInvitation } from '@/server/accounts/teams/invitations';
import {
  changePassword,
  confirmPassword,
  requestReset,
  resetPassword,
} from '@/server/accounts/users/change-password';
import { refuseIfSsoOnly } from '@/server/accounts/users/policy';
import { allowSignIn } from '@/server/accounts/users/sign-in';
import { signUp, signUpInput } from '@/server/accounts/users/sign-up';
import { emailSchema, passwordSchema } from '@/server/accounts/users/users';
import { Refusal } from '@/server/platform/refusal';
import { asAnyone, asUser, router } from './procedures';

const token = z.string().max(100);
const current = z.string().max(1000);

export const accountRouter = router({
  signUp: asAnyone.input(signUpInput).mutation(async ({ ctx, input }) => {
    await signUp(ctx.services, ctx.origin, input);
    await allowSignIn(ctx.services.db, input.email, ctx.origin.address);
  }),

  /** With a password it makes the invited account, and without one it is for whoever is signed in. */
  acceptInvitation: asAnyone
    .input(z.object({ token, password: passwordSchema.optional() }))
    .mutation(async ({ ctx, input: { token, password } }) => {
      if (password !== undefined) refuseIfSsoOnly(ctx.services.settings);
      const who = password === undefined ? ctx.visitor : { password };
      if (!who) throw new Refusal('unauthenticated', 'Sign in, or choose a password.');
      const { teamId, email } = await acceptInvitation(ctx.services.db, token, who);
      if (password !== undefined) await allowSignIn(ctx.services.db, email, ctx.origin.address);
      return { teamId };
    }),

  requestReset: asAnyone
    .input(z.object({ email: emailSchema, next: z.string().optional() }))
    .mutation(({ ctx, input }) => requestReset(ctx.services, input, ctx.origin.address)),
  resetPassword: asAnyone
    .input(z.object({ token, password: passwordSchema }))
    .mutation(async ({ ctx, input }) => {
      refuseIfSsoOnly(ctx.services.settings);
      const { email } = await resetPassword(ctx.services.db, input.token, input.password);
      await allowSignIn(ctx.services.db, email, ctx.origin.address);
      return { email };
    }),
  changePassword: asUser.input(z.object({ current, password: passwordSchema })).mutation(({ ctx, input }) => {
    refuseIfSsoOnly(ctx.services.settings);
    return changePassword(ctx.services.db, ctx.visitor, input);
  }),

  previewDeletion: asUser.query(({ ctx }) => previewAccountDeletion(ctx.services.db, ctx.visitor.id)),
  delete: asUser
    .input(z.object({ current: current.default('') }))
    .mutation(async ({ ctx: { services, visitor }, input }) => {
      if (!services.settings.ssoOnly) await confirmPassword(services.db, visitor, input.current);
      await deleteAccount(services.db, visitor);
    }),
});
