import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { Card } from '@/components/ui/card';
import { Confirm, Dialog, ShownOnce } from '@/components/ui/dialog';
import { Field, Form, type Values } from '@/components/ui/form';
import { ProblemText } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import type { SentInvitation } from '@/server/accounts/teams/invitations';
import type { Team } from '@/server/accounts/teams/teams';
import { RoleField, roleIn } from './role-field';

export function Invitations({ team }: { team: Team }): ReactNode {
  const teamId = team.id;
  const { data = [], error } = useQuery(trpc.teams.invitations.queryOptions({ teamId }));
  const invite = (
    <Dialog small tone="primary" trigger="Invite someone" title="Invite someone">
      {() => <NewInvitation team={team} />}
    </Dialog>
  );
  return (
    <Card title="Invitations" lead="Each link works once, for one address, for 7 days." aside={invite}>
      <ProblemText error={error} />
      {data.length > 0 && (
        <Rows>
          {data.map(({ id, email, role, sender, expiresAt }) => (
            <Row key={id} title={email} detail={`As ${role}, from ${sender}, until ${formatDate(expiresAt)}`}>
              <Confirm
                small
                action="Withdraw"
                title={`Withdraw the invitation for ${email}?`}
                done={`The invitation for ${email} was withdrawn.`}
                onConfirm={() => change(api.teams.withdraw.mutate({ teamId, email }))}
              >
                Its link stops working.
              </Confirm>
            </Row>
          ))}
        </Rows>
      )}
    </Card>
  );
}

function NewInvitation({ team }: { team: Team }): ReactNode {
  const [sent, setSent] = useState<SentInvitation>();
  const submit = async (values: Values): Promise<void> =>
    setSent(
      await change(
        api.teams.invite.mutate({ teamId: team.id, email: values.text('email'), role: roleIn(values) }),
      ),
    );
  if (sent?.link === null) return <p>The invitation is in the mail.</p>;
  if (sent) {
    return (
      <>
        <p>
          {sent.mailProblem ? 'The invitation could not be mailed' : 'This server sends no mail'}, so pass
          this link on yourself. It is not shown again.
        </p>
        {sent.mailProblem && <p className="text-warn wrap-anywhere">{sent.mailProblem}</p>}
        <ShownOnce text={sent.link} what="Invitation link" />
      </>
    );
  }
  return (
    <Form submit="Invite" onSubmit={submit}>
      <Field
        name="email"
        label="Email"
        type="email"
        hint="Inviting an address again ends its earlier link."
        required
      />
      <RoleField chooser={team.role} />
    </Form>
  );
}
