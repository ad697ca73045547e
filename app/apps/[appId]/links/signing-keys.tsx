'use client';

import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Checkbox } from '@/components/ui/form';
import { Badge, ProblemText } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';

const STATUSES = {
  current: <Badge tone="good">Signs new links</Badge>,
  rotated: <Badge>Still verifies</Badge>,
  revoked: <Badge tone="bad">Revoked</Badge>,
};

export function SigningKeys(): ReactNode {
  const [{ app, appId, canEdit }, update] = [useApp(), useAppUpdate()];
  // A mutation reports its variables a moment late, and the box would flick back until then.
  const [chosen, setChosen] = useState<boolean>();
  const requiring = useMutation({
    mutationFn: (requireSignatures: boolean) => update({ requireSignatures }),
    onError: () => setChosen(undefined),
  });
  const keys = useQuery(trpc.links.signingKeys.queryOptions({ appId }));
  const rotate = (
    <Confirm
      small
      tone="plain"
      action="Rotate"
      title="Rotate the signing key?"
      onConfirm={() => change(api.links.rotateSigningKey.mutate({ appId }))}
    >
      Every link gets a new token. Tokens that have shipped keep verifying until you revoke their key.
    </Confirm>
  );
  return (
    <Card title="Signing keys" lead="They never leave the server." aside={canEdit && rotate}>
      <QueryBoundary query={keys}>
        {(all) => (
          <Rows>
            {all.map(({ id, status, createdAt }) => (
              <Row
                key={id}
                title={<code>{id}</code>}
                detail={`Created ${formatDate(createdAt, { year: true })}`}
              >
                {STATUSES[status]}
                {canEdit && status === 'rotated' && (
                  <Confirm
                    small
                    action="Revoke"
                    title={`Revoke the key ${id}?`}
                    onConfirm={() => change(api.links.revokeSigningKey.mutate({ appId, keyId: id }))}
                  >
                    Taps on tokens that it signed no longer count. This cannot be undone.
                  </Confirm>
                )}
              </Row>
            ))}
          </Rows>
        )}
      </QueryBoundary>
      <div className="mt-auto border-t pt-3">
        <Checkbox
          name="requireSignatures"
          label="Require signatures"
          hint="Unsigned taps then count as rejected, past ones too. Nothing is deleted, and you can switch back."
          disabled={!canEdit}
          checked={chosen ?? app.requireSignatures}
          onChange={({ target: { checked } }) => {
            setChosen(checked);
            requiring.mutate(checked);
          }}
        />
        <ProblemText error={requiring.error} />
      </div>
    </Card>
  );
}
