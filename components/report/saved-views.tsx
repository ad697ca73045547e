import { useQuery } from '@tanstack/react-query';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { SavedView } from '@/server/accounts/apps/saved-views';
import { api, change, trpc } from '../api';
import { useApp } from '../shell/app-context';
import { Card } from '../ui/card';
import { Confirm } from '../ui/dialog';
import { Field } from '../ui/form';
import { QueryBoundary } from '../ui/query-boundary';
import { Row, Rows } from '../ui/rows';

const PATHS: Record<SavedView['page'], string> = { explore: '/explore', funnel: '/insights/funnel' };

export function SavedViews({ page }: Pick<SavedView, 'page'>): ReactNode {
  const { appId, base, canEdit } = useApp();
  const views = useQuery(
    trpc.reports.views.queryOptions({ appId }, { select: (all) => all.filter((view) => view.page === page) }),
  );
  const save = (
    <Confirm
      small
      tone="plain"
      action="Save this view"
      title="Save this view for the team"
      onConfirm={({ text }) =>
        change(
          api.reports.saveView.mutate({ appId, page, name: text('name'), query: location.search.slice(1) }),
        )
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
                    <Link className="link" href={`${base}${PATHS[page]}?${query}`}>
                      <bdi>{name}</bdi>
                    </Link>
                  }
                >
                  {canEdit && (
                    <Confirm
                      small
                      action="Delete"
                      title={`Delete the view ${name}`}
                      onConfirm={() => change(api.reports.deleteView.mutate({ appId, page, name }))}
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
