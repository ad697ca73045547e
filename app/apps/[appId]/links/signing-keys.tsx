'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Badge } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import { RequireSignatures } from './require-signatures';

const STATUSES = {
  current: <Badge tone="good">Signs new links</Badge>,
  rotated: <Badge>Still verifies</Badge>,
  revoked: <Badge tone="bad">Revoked</Badge>,
};

export function SigningKeys(): ReactNode {
  const { appId, canEdit } = useApp();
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
                    From now on, taps on tokens that it signed are rejected. Earlier taps still count. This
                    cannot be undone.
                  </Confirm>
                )}
              </Row>
            ))}
          </Rows>
        )}
      </QueryBoundary>
      <RequireSignatures />
    </Card>
  );
}
