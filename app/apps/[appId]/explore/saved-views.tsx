import { useQuery } from '@tanstack/react-query';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';

export function SavedViews(): ReactNode {
  const { appId, base, canEdit } = useApp();
  const views = useQuery(trpc.reports.views.queryOptions({ appId }));
  const save = (
    <Confirm
      small
      tone="plain"
      action="Save this view"
      title="Save this view for the team"
      onConfirm={({ text }) =>
        change(api.reports.saveView.mutate({ appId, name: text('name'), query: location.search.slice(1) }))
      }
    >
      <Field name="name" label="Name" hint="It replaces a view of the same name." required />
    </Confirm>
  );
  return (
    <Card title="Saved views" aside={canEdit && save}>
      <QueryBoundary query={views}>
        {(all) =>
          all.length === 0 ? (
            <p className="text-muted">
              None yet.{' '}
              {canEdit
                ? 'A saved view is there for the whole team.'
                : 'An admin can save one for the whole team.'}
            </p>
          ) : (
            <Rows>
              {all.map(({ name, query }) => (
                <Row
                  key={name}
                  title={
                    <Link className="link" href={`${base}/explore?${query}`}>
                      <bdi>{name}</bdi>
                    </Link>
                  }
                >
                  {canEdit && (
                    <Confirm
                      small
                      action="Delete"
                      title={`Delete the view ${name}`}
                      onConfirm={() => change(api.reports.deleteView.mutate({ appId, name }))}
                    >
                      <p>It is deleted for the whole team. Its address keeps working.</p>
                    </Confirm>
                  )}
                </Row>
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
    </Card>
  );
}
