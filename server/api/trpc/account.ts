import { signUp, signUpInput } from '../../teams/sign-up';
import { asAnyone, router } from './procedures';

export const accountRouter = router({
  signUp: asAnyone.input(signUpInput).mutation(({ ctx, input }) => signUp(ctx.services, input)),
});
