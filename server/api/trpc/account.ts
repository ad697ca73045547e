import * as z from 'zod';
import { deleteAccount } from '@/server/accounts/teams/delete';
import { acceptInvitation } from '@/server/accounts/teams/invitations';
import { changePassword, requestReset, resetPassword } from '@/server/accounts/users/change-password';
import { refuseIfSsoOnly } from '@/server/accounts/users/policy';
import { signUp, signUpInput } from '@/server/accounts/users/sign-up';
import { emailSchema, passwordSchema } from '@/server/accounts/users/users';
import { Refusal } from '@/server/platform/refusal';
import { asAnyone, asUser, router } from './procedures';

const token = z.string().max(100);

export const accountRouter = router({
  signUp: asAnyone.input(signUpInput).mutation(({ ctx, input }) => signUp(ctx.services, ctx.origin, input)),

  /** With a password it makes the invited account, and without one it is for whoever is signed in. */
  acceptInvitation: asAnyone
    .input(z.object({ token, password: passwordSchema.optional() }))
    .mutation(({ ctx, input: { token, password } }) => {
      if (password !== undefined) refuseIfSsoOnly(ctx.services.settings);
      const who = password === undefined ? ctx.visitor : { password };
      if (!who) throw new Refusal('unauthenticated', 'Sign in, or choose a password.');
      return acceptInvitation(ctx.services.db, token, who);
    }),

  requestReset: asAnyone
    .input(z.object({ email: emailSchema }))
    .mutation(({ ctx, input }) => requestReset(ctx.services, input.email, ctx.origin.address)),
  resetPassword: asAnyone.input(z.object({ token, password: passwordSchema })).mutation(({ ctx, input }) => {
    refuseIfSsoOnly(ctx.services.settings);
    return resetPassword(ctx.services.db, input.token, input.password);
  }),
  changePassword: asUser
    .input(z.object({ current: z.string().max(1000), password: passwordSchema }))
    .mutation(({ ctx, input }) => {
      refuseIfSsoOnly(ctx.services.settings);
      return changePassword(ctx.services.db, ctx.visitor, input);
    }),

  delete: asUser.mutation(({ ctx }) => deleteAccount(ctx.services.db, ctx.visitor)),
});
