'use client';

import type { ReactNode } from 'react';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { ButtonLink } from '@/components/ui/button';
import { Badge, EmptyState } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import { isFloodAlert } from '@/server/analytics/alerts/floods/flood';
import { InsightCard } from '../insight-card';
import { useInsight } from '../use-insight';
import { DeletionLink } from './flood-warning';
import { ALERTS } from './titles';

export function Alerts(): ReactNode {
  const { base, canEdit } = useApp();
  const channels = canEdit && (
    <ButtonLink small href={`${base}/settings/alerts`}>
      Send by mail or webhook
    </ButtonLink>
  );
  return (
    <InsightCard
      title="Alerts"
      lead="Each morning, yesterday is compared with the same weekday of the 4 weeks before. Labels are watched for floods all day."
      insight={useInsight('alerts')}
      terms={Object.values(ALERTS)}
      aside={channels}
    >
      {({ alerts }) =>
        alerts.length === 0 ? (
          <EmptyState
            title="None in this period"
            text="Floods aside, an alert takes 4 weeks of history and a large change. An app with fewer than about 100 taps a day gets few or none."
          />
        ) : (
          <Rows>
            {alerts.map((alert) => (
              <Row key={alert.id} title={ALERTS[alert.type].title} detail={alert.message}>
                {isFloodAlert(alert) &&
                  (alert.deleted ? <Badge>Deleted</Badge> : <DeletionLink flood={alert} />)}
                <time className="text-xs text-muted">
                  {formatDate(alert.day, { weekday: true, year: true })}
                </time>
              </Row>
            ))}
          </Rows>
        )
      }
    </InsightCard>
  );
}
